import assert from 'node:assert/strict'
import fs from 'node:fs'
import { join } from 'node:path'
import { dump, recordQuery } from 'dumpdie'
import { project } from '../../../support/project.mjs'
import { block, query, range, record } from '../store/records.mjs'
import {
  eventually,
  frame,
  message,
  outgoing,
  paramsOf,
  press,
  shows,
  textsOf,
  uiSuite,
} from './browsing.mjs'

const routes = {
  '/dump': () => dump({ user: { name: 'Ada', roles: ['admin'] } }),
  '/many': () => {
    for (const n of range(0, 1000))
      recordQuery({ sql: `SELECT * FROM t${n % 100} WHERE id = ?`, params: [n], durationMs: n / 1000 })
  },
  '/spin': function spinForAWhile() {
    for (const start = process.cpuUsage(); process.cpuUsage(start).user < 60_000; );
  },
}

const { test, ui } = uiSuite("a request's page", {
  handler: (req, res) => res.end(void routes[req.url]()),
  inspector: { cpuProfile: ({ url }) => url === '/spin' },
})

const showRecord = (fields, rest = '') =>
  ui.show(`/requests/r1${rest}`, [record(1, fields)], { permissions: ['clipboard-read', 'clipboard-write'] })
const showReal = async (path) =>
  ui.show(`/requests/${(await ui.server.request(path)).headers['x-dumpdie-id']}`)
const clipboard = (page) => page.evaluate(() => navigator.clipboard.readText())
const sourceFile = () =>
  join(
    project({
      'app.js': range(1, 40)
        .map((n) => `step(${n})\n`)
        .join(''),
    }),
    'app.js',
  )

test('it shows the figures, headers, query string, error and what was not kept', async () => {
  const page = await showRecord({
    url: 'http://localhost:3000/items/1?tag=a&tag=b',
    query: { tag: ['a', 'b'] },
    status: null,
    aborted: true,
    durationMs: 41.2,
    overhead: { inlineMs: 0.25, deferredMs: 1.5 },
    omitted: { queries: 2, blocks: 0, outgoing: 1, dumps: 0 },
    request: message(null, { kind: 'empty' }, { authorization: '********' }),
    response: message(null, { kind: 'empty' }, { vary: 'a\u202eb' }),
    error: {
      name: 'RangeError',
      message: 'Too hot',
      stack: 'RangeError: Too hot',
      frames: [frame(join(process.cwd(), 'pot.js'), 9)],
    },
  })
  await shows(page, '.subject', [
    'none GET /items/1?tag=a&tag=b The connection closed before the response ended',
  ])
  assert.equal((await textsOf(page, '.facts > div'))[3], "Recorder's cost 0.25 ms and 1.50 ms afterwards")
  assert.deepEqual(await textsOf(page, '.pairs'), ['tag a tag b', 'authorization ********', 'vary a\\u202eb'])
  assert.deepEqual(await textsOf(page, '#http .remark'), [
    '******** stands for a value that was masked before it was stored.',
  ])
  assert.deepEqual(await textsOf(page, '.error :is(h2, li)'), ['RangeError Too hot', 'load pot.js:9'])
  assert.match(await page.getAttribute('.error a', 'href'), /^vscode:.*pot\.js:9:3$/)
  assert.match(await page.innerText('main > .notice'), /not kept: 2 queries, 1 outgoing call\./)
})

test('JSON is formatted with its numbers and keys as they were, and copied raw', async () => {
  const json = '{"id":12345678901234567890,"2":1.10,"id":[-0,{}]}'
  const page = await showRecord({ response: message(json, { kind: 'json' }) })
  assert.equal(
    await page.innerText('#http pre'),
    '{\n  "id": 12345678901234567890,\n  "2": 1.10,\n  "id": [\n    -0,\n    {}\n  ]\n}',
  )
  await press(page, 'Raw')
  await shows(page, '#http pre', [json])
  await press(page, 'Copy the response body')
  await eventually(async () => assert.equal(await clipboard(page), json))
})

test('a body that is not all there says so', async () => {
  const parts = [
    { name: 'title', value: 'Hi' },
    { name: 'photo', filename: 'me.png', type: 'image/png', size: 2500 },
  ]
  const cases = [
    [
      message('{"a":[1,"x', { kind: 'json', cut: true, size: 2e6 }),
      /JSON, 2 MB cut .*Only its start was kept\. \{ "a": \[ 1, "x$/,
    ],
    [message('{a b}', { kind: 'json' }), /does not parse as JSON.* \{a b\}$/],
    [message('a=1+2', { kind: 'form', parts: [{ name: 'a', value: '1 2' }] }), /form, 5 bytes .* a 1 2$/],
    [
      message(null, { kind: 'multipart', size: 2700, parts }),
      /contents of files are not\. title Hi photo file me\.png image\/png, 2\.5 kB$/,
    ],
    [message(null, { kind: 'binary', size: 4 }), /binary, 4 bytes Binary content is not kept\.$/],
    [
      message(null, { kind: 'withheld', size: 9, note: 'A reason.' }),
      /withheld, 9 bytes This body was not kept\. A reason\.$/,
    ],
  ]
  const page = await ui.show(
    '/',
    cases.map(([request], n) => record(n, { request })),
  )
  for (const [n, [, expected]] of cases.entries()) {
    await page.goto(`${ui.url}/requests/r${n}`)
    await page.waitForSelector('#http')
    assert.match((await textsOf(page, '#http .part'))[0], expected)
  }
})

test('the replay code is copied whole, also where there is no clipboard API', async () => {
  const page = await showRecord({ method: 'POST', request: message("it's\r\n$(date)", { kind: 'text' }) })
  const { curl, testSnippet } = await ui.server.json('/_dumpdie/api/requests/r1')
  await press(page, 'Copy the curl command')
  await eventually(async () => assert.equal(await clipboard(page), curl))
  await page.evaluate(() => Object.assign(navigator.clipboard, { writeText: undefined }))
  await press(page, 'Copy the test')
  await eventually(async () => assert.equal(await clipboard(page), testSnippet))
  await press(page, 'Copy the request body')
  await eventually(async () => assert.equal(await clipboard(page), "it's\r\n$(date)"))
})

test("its dumps are the dump page's tree, with its search", async () => {
  const page = await showReal('/dump')
  await page.getByPlaceholder('Search keys and values').fill('admin')
  await page.locator('.tree .current').waitFor()
  assert.match(await page.innerText('.tree'), /0: admin/)
})

const busy = (file) => ({
  durationMs: 200,
  queryCount: 5,
  blocks: [
    block('outer', { startMs: 20, durationMs: 160, file: null }),
    block('inner', { startMs: 100, durationMs: 50, parent: 0, file: null }),
  ],
  outgoing: [outgoing({ startMs: 110, durationMs: 30, block: 1 })],
  queries: [
    query({ sql: 'SELECT * FROM orders', startMs: 5, durationMs: 3 }),
    ...[1, 2, 2].map((id, n) =>
      query({
        sql: 'SELECT * FROM users WHERE id = $1',
        params: [id],
        startMs: 30 + n * 10,
        durationMs: 4 + n,
        block: 0,
        stack: [frame(file, 12)],
      }),
    ),
    query({ sql: 'DELETE FROM carts', startMs: 190, durationMs: 1, error: 'Locked' }),
  ],
  queryGroups: [
    { kind: 'similar', queries: [1, 2, 3], totalMs: 15, nPlusOne: { frame: frame(file, 12) } },
    { kind: 'duplicate', queries: [2, 3], totalMs: 11 },
  ],
})

test('one waterfall nests queries and calls in their blocks, each at its time', async () => {
  const page = await showRecord(busy(sourceFile()))
  await shows(page, '.lane:not(.axis)', [
    'The whole request 200 ms',
    'SELECT * FROM orders 3.00 ms',
    'outer 160 ms',
    '×3 SELECT * FROM users WHERE id = $1 15.0 ms',
    'inner 50.0 ms',
    'GET rates.test/today 200 30.0 ms',
    'DELETE FROM carts 1.00 ms Locked',
  ])
  const [whole, call] = await Promise.all(
    ['request', 'call'].map((kind) => page.locator(`.lane.of-${kind} .track span`).boundingBox()),
  )
  assert.deepEqual(
    [call.x - whole.x, call.width].map((pixels) => Math.round((pixels / whole.width) * 200)),
    [110, 30],
  )
  await page.click('.lane.of-call a')
  await shows(page, '#outgoing [open] .pairs', ['accept text/csv', 'etag v7'])
})

test('an N+1 is flagged with its line, and the SQL table sorts and narrows to a group', async () => {
  const page = await showRecord(busy(sourceFile()))
  await shows(page, '.finding .panel-head :is(h2, p)', [
    'Failed query',
    'Locked',
    'N+1',
    'This line ran the same query 3 times, for 15.0 ms in all.',
  ])
  await shows(page, '.finding mark', ['step(12)'])
  assert.deepEqual(await textsOf(page, '.repeats .badge'), ['N+1 ×3', 'duplicate ×2'])
  const numbers = '#sql td:first-child'
  await press(page, 'Time')
  await shows(page, numbers, ['4', '3', '2', '1', '5'])
  await page.click('.repeats button:has-text("duplicate")')
  await shows(page, numbers, ['4', '3'])
  assert.deepEqual(paramsOf(page), { sort: 'durationMs', order: 'desc', group: '1' })
  await page.reload()
  await page.click('#sql .row-link')
  await shows(page, '.page-head :is(h1, .badge)', ['Query 4 of 5', 'N+1 ×3', 'duplicate ×2'])
})

test("a query's page has its SQL, parameters, plan, and the source around each frame", async () => {
  const file = sourceFile()
  const sql = "select a from t where b = $1 and c = 'x  y'"
  const stack = [
    frame(file, 12),
    frame(file, 30, { name: 'route' }),
    frame('node:events', 5, { name: 'emit', app: false }),
  ]
  const queries = [
    query({ sql, params: [7, '7'], stack, plan: { text: 'Seq Scan on t' } }),
    query({ params: null }),
  ]
  const page = await showRecord({ queries }, '/queries/0')
  assert.equal(await page.innerText('.sql-text pre'), "select a\nfrom t\nwhere b = $1 and c = 'x  y'")
  assert.deepEqual(await textsOf(page, '.sql-text .ink-keyword'), ['select', 'from', 'where', 'and'])
  await press(page, 'As sent')
  await eventually(async () => assert.equal(await page.innerText('.sql-text pre'), sql))
  assert.deepEqual(await textsOf(page, ':is(.pairs, .plan)'), ['$1 7 $2 "7"', 'Seq Scan on t'])
  await press(page, 'route')
  await shows(page, 'mark', ['step(12)', 'step(30)'])
  assert.match(await page.innerText('.call-stack .remark.warn'), /changed since the request/)
  await press(page, 'emit')
  const { error } = await ui.server.json('/_dumpdie/api/requests/r1/queries/0/frames/2/source')
  await shows(page, '.call-stack li:last-child .remark', [error])

  await page.click('a:text("Next")')
  await page.getByText('sqlParams is off').waitFor()
  await press(page, 'Explain')
  const plan = await ui.server.json('/_dumpdie/api/requests/r1/queries/1/plan', { method: 'POST' })
  await shows(page, '.remark.bad', [plan.error])
})

test('a thousand queries come in portions, and all can be reached', async () => {
  const page = await showReal('/many')
  await shows(page, '.sections span', ['1,000'])
  assert.deepEqual(
    await Promise.all(['#sql tbody tr', '.finding'].map((rows) => page.locator(rows).count())),
    [25, 3],
  )
  await page.click('#sql th button:text-is("Time")')
  await eventually(async () => assert.equal(await page.innerText('#sql td'), '1000'))
  for (const _ of range(0, 4)) await page.click('#sql > .panel-foot button')
  await eventually(async () => assert.equal(await page.locator('#sql tbody tr').count(), 1000))
})

test('a stored profile has its table, flame graph, call graph and download', async () => {
  const page = await showReal('/spin')
  await page.frameLocator('iframe').getByText('spinForAWhile').first().waitFor()
  await press(page, 'Flame graph')
  await eventually(async () => assert.match(await page.frames()[1].title(), /^Flame graph/))
  await press(page, 'Call graph')
  await eventually(async () =>
    assert.ok(await page.locator('.call-graph img').evaluate((image) => image.naturalWidth)),
  )
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.click('text=Download .cpuprofile'),
  ])
  assert.match(download.suggestedFilename(), /\.cpuprofile$/)
  const { nodes } = JSON.parse(fs.readFileSync(await download.path(), 'utf8'))
  assert.ok(nodes.some(({ callFrame }) => callFrame.functionName === 'spinForAWhile'))
})

test('a request that is not there yet appears when it is, and other dead ends say why', async () => {
  const page = await ui.show('/requests/r1')
  await page.getByText('No request has the id "r1"').waitFor()
  await ui.add([record(1), record(2, { request: message('', { kind: 'of a later release' }) })])
  await shows(page, 'h1', ['GET /items/1'])
  const titles = {
    '/requests/r1/queries/3': 'No such query',
    '/nowhere': 'No such page',
    '/requests/r2': 'This page cannot be shown',
  }
  for (const [path, title] of Object.entries(titles)) {
    await page.goto(ui.url + path)
    await shows(page, 'h1', [title])
  }
  await page.click('text=All requests')
  await shows(page, 'h1', ['Requests'])
})

test.run()
