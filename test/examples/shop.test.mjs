import assert from 'node:assert/strict'
import fs from 'node:fs'
import { request } from '../support/server.mjs'
import { startShop } from '../support/shop.mjs'
import { suite } from '../support/suite.mjs'

const test = suite('the example shop')
let server
const get = (path, accept = 'application/json') => request(server.url + path, { headers: { accept } })
const recordOf = async ({ headers }) =>
  (await get(`/_dumpdie/api/requests/${headers['x-dumpdie-id']}`)).json()
const lineAt = ({ file, line }) => fs.readFileSync(file, 'utf8').split('\n')[line - 1]

test.before(async () => {
  server = await startShop()
})
test.after(() => server.stop())

test('each link on the home page leads to its feature', async () => {
  const links = [...(await get('/', 'text/html')).text.matchAll(/class="card" href="([^"]+)"/g)].map(
    ([, href]) => href,
  )
  assert.equal(links.length, 18)
  for (const link of links) {
    const { status, text } = await get(link, 'text/html')
    const stops = /^\/(dd|request|values|slice|error)\b/.test(link)
    assert.equal(status, stops ? 500 : 200, link)
    if (stops) assert.match(text, /dumps\.mjs:\d+/, link)
  }
})

test('a bare dd carries its name and place', async () => {
  const [{ name, file, value }] = (await get('/dd')).json().dumps
  assert.deepEqual([name, file, value.lines.length], ['cart', 'dumps.mjs', 2])
})

test('the N+1 is flagged at its line, and its mended twin is not', async () => {
  const { queryCount, queryGroups } = await recordOf(await get('/products'))
  assert.equal(queryCount, 21)
  assert.match(
    lineAt(queryGroups.find(({ nPlusOne }) => nPlusOne).nPlusOne.frame),
    /FROM categories WHERE id/,
  )
  assert.equal((await recordOf(await get('/products/joined'))).hasNPlusOne, false)
})

test("the slow query's plan shows the scan", async () => {
  const { id } = await recordOf(await get('/bestsellers'))
  const plan = await request(`${server.url}/_dumpdie/api/requests/${id}/queries/0/plan`, { method: 'POST' })
  assert.match(plan.json().text, /SCAN l\b/)
})

test('a checkout has blocks and an outgoing call, and its secrets are masked', async () => {
  const headers = { 'content-type': 'application/x-www-form-urlencoded' }
  const body = 'product=1&card_token=example-4242'
  const record = await recordOf(await request(`${server.url}/checkout`, { method: 'POST', headers, body }))
  assert.deepEqual(
    record.blocks.map(({ name }) => name),
    ['checkout', 'quote shipping', 'save order'],
  )
  assert.equal(record.outgoing.length, 1)
  assert.doesNotMatch(JSON.stringify(record), /example-4242|api_key=example/)
})

test('the profile names the function that makes the slow route slow', async () => {
  const { rows } = (await get('/recommendations?profile=time')).json()
  assert.match(rows[0].name, /^(linesOfOrder|countCompanions)$/)
  assert.equal((await get('/recommendations?profile=calls&pattern=linesOfOrder')).json().rows[0].calls, 6000)
})

test.run()
