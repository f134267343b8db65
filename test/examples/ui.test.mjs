import assert from 'node:assert/strict'
import fs from 'node:fs'
import { join } from 'node:path'
import { root } from '../../scripts/paths.mjs'
import { launch, openPage } from '../support/browser.mjs'
import { needs } from '../support/needs.mjs'
import { project, startServer } from '../support/project.mjs'
import { request } from '../support/server.mjs'
import { suite } from '../support/suite.mjs'

const test = suite("the example shop's inspector", { skip: needs.chromium })
const catalogue = fs.readFileSync(join(root, 'examples/shop/catalogue.mjs'), 'utf8').split('\n')
let server
let browser

test.before(async () => {
  const cwd = project({}, { express: 'node_modules/express', libsql: 'node_modules/libsql' })
  fs.cpSync(join(root, 'examples/shop'), cwd, { recursive: true })
  server = await startServer(['--import', 'dumpdie/register', 'server.mjs'], { cwd })
  for (const path of ['/', '/products', '/bestsellers', '/dump']) await request(server.url + path)
  browser = await launch()
})
test.after(() => Promise.all([browser.close(), server.stop()]))

/** Opens the inspector, clicks what has these texts, and checks that the card of `title` marks `code`. */
async function find(clicks, title, code) {
  const page = await openPage(browser, `${server.url}/_dumpdie`)
  for (const [selector, hasText] of clicks) await page.locator(selector, { hasText }).first().click()
  const card = page.locator('.finding', { has: page.getByRole('heading', { name: title }) })
  const index = catalogue.findIndex((line) => line.includes(code))
  assert.equal(await card.locator('mark').textContent(), catalogue[index])
  assert.equal(await card.locator('.where').innerText(), `catalogue.mjs:${index + 1}`)
  assert.deepEqual(page.problems, [])
  return page
}

const LOOP = 'SELECT name FROM categories'
const SLOW = 'db.prepare(sql).all(5)'

test('the line of the N+1 is one click from the list', () => find([['td .badge', 'N+1']], 'N+1', LOOP))

test('the line of the slow query is one click from the list, and its plan two more', async () => {
  const page = await find([['tr:has-text("/bestsellers") .badge', 'slow query']], 'Slow query', SLOW)
  await page.click('text=Plan and stack')
  await page.getByRole('button', { name: 'Explain' }).click()
  assert.match(await page.innerText('.plan'), /SCAN l/)
})

test('by way of the summary, each takes three clicks', async () => {
  const through = (board, path) => [
    ['nav a', 'Summary'],
    [`.board:has-text("${board}") a`, ''],
    ['.filters + .card .row-link', path],
  ]
  await find(through('Most queries', '/products'), 'N+1', LOOP)
  await find(through('Most SQL time', '/bestsellers'), 'Slow query', SLOW)
})

test.run()
