import assert from 'node:assert/strict'
import dumpdie from 'dumpdie/express'
import express from 'express'
import helmet from 'helmet'
import { renderView } from '../../../dist/runtime/profiler/views.js'
import known from '../../../fixtures/profiler/programs.cjs'
import { axeViolations, launch, openPage } from '../../support/browser.mjs'
import { needs } from '../../support/needs.mjs'
import { listen } from '../../support/server.mjs'
import { suite } from '../../support/suite.mjs'
import { madeProfile } from './support.mjs'

const test = suite('the profiler’s pages', { skip: needs.chromium })
const MARKUP = '</script><img src=x onerror=alert(1)>'
const stored = madeProfile(
  [
    ['next', -1, 0, { kind: 'package', file: 'router/index.js', calls: 9 }],
    ['handle', 0, 10, { calls: 1 }],
    ['price', 1, 55, { calls: 100, callsShared: true }],
    [MARKUP, 1, 5],
    ['read', 1, 2, { kind: 'node', file: 'node:fs', path: 'node:fs' }],
    ['(waiting)', 4, 20, { kind: 'waiting' }],
    ['(other work held the thread)', 4, 8, { kind: 'others' }],
  ],
  { clock: 'wall', outcome: MARKUP, notes: [MARKUP] },
)
let browser
let server

test.before(async () => {
  const app = express().use(helmet({ xFrameOptions: { action: 'deny' } }), dumpdie({ profiler: true }))
  app.get('/work', (_, res) => res.send(`made ${known.thirty(250)}`))
  app.get('/frame', (_, res) => res.send('<iframe src="/stored/flame"></iframe><img src="/stored/svg">'))
  app.get('/chain', async (_, res) => {
    const chain = Array.from({ length: 9 }, (_, index) => [`use${index}`, index - 1, 0, { kind: 'package' }])
    const { headers, body } = await renderView(madeProfile([...chain, ['handle', 8, 10]]), 'flame')
    res.set(headers).send(body)
  })
  app.get('/stored/:view', async (req, res) => {
    const { headers, body } = await renderView(stored, req.params.view, { link: (view) => view })
    res.set(headers).send(body)
  })
  ;[browser, server] = await Promise.all([launch(), listen(app)])
})
test.after(() => Promise.all([browser.close(), server.close()]))

const shownNames = (page) => page.locator('tbody tr:visible th').allTextContents()
const bar = (page, name) => page.getByRole('button', { name: new RegExp(`^${name},`) })
const widthOf = async (page, name) =>
  Math.round(
    (100 * (await bar(page, name).boundingBox()).width) / (await bar(page, 'all').boundingBox()).width,
  )

test('the table sorts, filters and links to the editor', async () => {
  const page = await openPage(browser, `${server.url}/stored/table`)
  assert.deepEqual(await shownNames(page), ['next', 'handle', 'price', 'read', MARKUP])
  await page.getByRole('button', { name: 'calls', exact: true }).click()
  assert.deepEqual((await shownNames(page)).slice(0, 3), ['price', 'next', 'handle'])
  await page.keyboard.press('Enter')
  assert.deepEqual((await shownNames(page)).slice(2), ['handle', 'next', 'price'])
  await page.getByLabel('Only the app’s code').check()
  assert.deepEqual(await shownNames(page), [MARKUP, 'handle', 'price'])
  await page.getByRole('searchbox').fill('PRI')
  assert.deepEqual(await shownNames(page), ['price'])
  assert.equal(
    await page.getByRole('link', { name: 'app.js:3' }).getAttribute('href'),
    'vscode://file/shop/app.js:3:1',
  )
  assert.deepEqual(page.problems, [])
})

test('the flame graph zooms and searches, by pointer and by keys', async () => {
  const page = await openPage(browser, `${server.url}/stored/flame`)
  assert.deepEqual([await widthOf(page, 'price'), await widthOf(page, 'read')], [55, 30])
  await bar(page, 'read').click()
  assert.deepEqual([await widthOf(page, '\\(waiting\\)'), await bar(page, 'price').count()], [67, 0])
  await page.mouse.move(0, 0)
  for (const key of ['Escape', 'ArrowDown', 'ArrowDown', 'ArrowDown']) await page.keyboard.press(key)
  assert.match(await page.textContent('#detail'), /^price +app\.js:3\n55\.0 ms \(55\.0%\).*100\* calls/)
  for (const key of ['ArrowRight', 'ArrowRight', 'Enter']) await page.keyboard.press(key)
  assert.equal(await page.textContent('#flame :focus'), MARKUP)
  await page.getByRole('searchbox').fill('node:fs')
  assert.equal(await page.textContent('#matched'), '30.0 ms (30.0%) matches')
  await page.getByLabel('Only the app’s code').check()
  assert.deepEqual([await bar(page, 'next').count(), await widthOf(page, '\\(waiting\\)')], [0, 20])
  assert.deepEqual(page.problems, [])
})

test('the flame graph folds a chain of middleware until it is opened', async () => {
  const page = await openPage(browser, `${server.url}/chain`)
  assert.deepEqual(await page.locator('#flame button').allTextContents(), [
    'all',
    'use0 and 8 more',
    'handle',
  ])
  await bar(page, 'use0 and 8 more').click()
  assert.equal(await page.locator('#flame button').count(), 11)
})

test('axe finds nothing, in light and wide or dark and narrow', async () => {
  for (const look of [{}, { colorScheme: 'dark', viewport: { width: 380, height: 700 } }]) {
    for (const view of ['table', 'flame']) {
      const page = await openPage(browser, `${server.url}/stored/${view}`, look)
      assert.deepEqual(await axeViolations(page), [])
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth))
    }
  }
})

test('links lead from one view of a request to the next, and keep its query', async () => {
  const page = await openPage(browser, `${server.url}/work?id=7&profile=time`)
  await page.getByRole('link', { name: 'Wall clock' }).click()
  await page.getByRole('link', { name: 'Flame graph' }).click()
  await bar(page, 'thirty').waitFor()
  assert.equal(new URL(page.url()).search, '?id=7&profile=flame&clock=wall')
  await page.getByRole('link', { name: 'Call graph' }).click()
  await page.locator('svg text', { hasText: 'thirty' }).waitFor()
  assert.deepEqual(page.problems, [])
})

test('a view works in a frame, and the call graph as an image', async () => {
  const page = await openPage(browser, `${server.url}/frame`)
  assert.equal(await bar(page.frameLocator('iframe'), 'price').count(), 1)
  assert.ok(await page.evaluate(() => document.images[0].naturalWidth > 500))
})

test.run()
