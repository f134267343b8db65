import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import { join } from 'node:path'
import { dump } from 'dumpdie'
import { dumpdie } from 'dumpdie/express'
import express from 'express'
import pg from 'pg'
import { root } from '../../../../scripts/paths.mjs'
import { needs, postgresUrl } from '../../../support/needs.mjs'
import { project } from '../../../support/project.mjs'
import { listen } from '../../../support/server.mjs'
import { afterTest, open, postgresPlace, sqlitePlace, storeSuite } from '../store/places.mjs'
import { block, idsOf, query, range, record, T0 } from '../store/records.mjs'

const test = storeSuite('JSON API')
const stored = JSON.parse(fs.readFileSync(join(root, 'fixtures/stores/v1/records.json')))

/** An app with the inspector below /admin, whose store holds `records`. `api(path)` asks its API. */
async function serve(records, { store, routes = express.Router() } = {}) {
  store ??= (await sqlitePlace()).store
  open({ store }, records)
  const app = express().use('/admin', dumpdie({ inspector: { store } }), routes)
  const server = await listen(app)
  afterTest(server.close)
  const api = (path, options) => server.request(`/admin/_dumpdie/api${path}`, options)
  return { server, api, get: async (path) => (await api(path)).json() }
}

test('shows a request as soon as it has finished', async () => {
  const routes = express.Router().get('/users/:id', (_req, res) => res.json(dump({ name: '<img>' })))
  const { server, api, get } = await serve([], { routes })
  const id = (await server.request('/admin/users/7')).headers['x-dumpdie-id']
  const reply = await api('/requests?limit=5')
  assert.deepEqual(
    [reply.headers['content-type'], reply.headers['cache-control']],
    ['application/json; charset=utf-8', 'no-store'],
  )
  const { total, items } = reply.json()
  assert.deepEqual(
    [total, items[0].id, items[0].path, items[0].route],
    [1, id, '/admin/users/7', '/admin/users/:id'],
  )
  const detail = await get(`/requests/${id}`)
  assert.deepEqual({ ...detail, ...items[0] }, detail)
  assert.deepEqual(detail.dumps[0].value, { name: '<img>' })
  assert.ok(detail.dumpsHtml.includes('&lt;img') && !detail.dumpsHtml.includes('<img>'))
  assert.match(detail.curl, /^curl .*\/admin\/users\/7/s)
  assert.match(detail.testSnippet, /\/admin\/users\/7/)
})

test('links each place to the editor, and keeps the profile out of the detail', async () => {
  const { get } = await serve(stored)
  const { error, queries, queryGroups, blocks } = await get('/requests/r2')
  for (const frame of [error.frames[0], queries[1].stack[0], queryGroups[0].nPlusOne.frame]) {
    assert.equal(frame.editorUrl, 'vscode://file/srv/shop/orders.js:12:22')
    assert.match(frame.shortFile, /^[^/].*orders\.js$/)
  }
  for (const { editorUrl } of [blocks[0], (await get('/blocks?sort=name&q=load')).items[0]]) {
    assert.match(editorUrl, /^vscode:.*src\/app\.js:7/)
  }
  const profiled = await get('/requests/r3')
  assert.deepEqual([profiled.hasProfile, 'profile' in profiled, profiled.dumpsHtml], [true, false, ''])
})

test('reads each kind of parameter', async () => {
  const { get } = await serve([...stored, record(9, { blocks: [block('a'), block('b')] })])
  const cases = {
    'limit=1&offset=1&sort=path&order=desc': ['r9'],
    'status=5XX&method=post&minDurationMs=41.2&minQueryCount=2&minQueryMs=.5&hasNPlusOne=1': ['r2'],
    'route=/items/:id&failed=false&q=&status=': ['r9', 'r1'],
    [`from=2026-01-01T01:00:00.002+01:00&to=${T0 + 9}`]: ['r3', 'r2'],
    'after=3&limit=999999': ['r9'],
    'q=%00%ff': [],
  }
  for (const [search, expected] of Object.entries(cases)) {
    assert.deepEqual(idsOf(await get(`/requests?${search}`)), expected, search)
  }
  assert.equal((await get('/blocks?name=b')).total, 1)
  const { count, series } = await get('/summary?from=2026-01-01&to=2026-01-02&points=24')
  assert.deepEqual([count, series.length], [4, 24])
  assert.equal((await get('/health')).requests, 4)
})

test('a bad parameter gets a 400 that names it', async () => {
  const { api } = await serve(stored)
  const cases = {
    '/requests?limit=-1': 'limit',
    '/requests?offset=1e3': 'offset',
    '/requests?offset=99999999999999999999': 'offset',
    '/requests?sort=seq;drop': 'sort',
    '/requests?status=ok': 'status',
    '/requests?failed=yes': 'failed',
    '/requests?minQueryMs=NaN': 'minQueryMs',
    '/requests?from=2026-13-45': 'from',
    '/requests?from=5&to=4': 'from',
    '/requests?q=a&q=b': 'q',
    '/requests?__proto__=1': '__proto__',
    '/blocks?sort=status': 'sort',
    '/summary?points=1': 'points',
    '/health?a=1': 'a',
    '/requests/r2/queries/length/frames/0/source': 'query',
    '/requests/r2/queries/0/frames/-1/source': 'frame',
    '/requests/r2/queries/0/frames/0/source?file=other.js': 'file',
    '/requests/r3/profile/png': 'view',
  }
  for (const [path, name] of Object.entries(cases)) {
    const reply = await api(path)
    assert.deepEqual([reply.status, reply.json().parameter], [400, name], path)
    assert.ok(reply.json().error.includes(name), path)
  }
  assert.match((await api('/requests?limt=1')).json().error, /Did you mean "limit"/)
})

test('answers 404 and 405', async () => {
  const { api } = await serve(stored)
  for (const path of [
    '/nothing',
    '/requests/r9',
    '/requests/%00%',
    '/requests/r2/queries/2/frames/0/source',
    '/requests/r1/profile/table',
  ]) {
    assert.equal((await api(path)).status, 404, path)
  }
  const wrong = await api('/requests/r2/queries/0/plan')
  assert.deepEqual([wrong.status, wrong.headers.allow], [405, 'POST'])
  assert.equal((await api('/requests', { method: 'HEAD' })).status, 200)
})

test('an unavailable store gets a 503 that says why, while the app and /health answer', async () => {
  const store = join(project({ 'a.db': 'no database, '.repeat(100) }), 'a.db')
  const { server, api, get } = await serve([], { store, routes: (_req, res) => res.send('fine') })
  assert.equal((await server.request('/admin/page')).text, 'fine')
  for (const path of ['/requests', '/requests/r1', '/summary', '/blocks']) {
    const reply = await api(path)
    assert.equal(reply.status, 503)
    assert.match(reply.json().error, /a\.db is unavailable: .*corrupt/)
  }
  const { error, queued } = await get('/health')
  assert.deepEqual([/corrupt/.test(error), queued], [true, 1])
})

test('what changes state refuses other sites', async () => {
  const { server, api, get } = await serve(stored)
  const foreign = [
    { 'sec-fetch-site': 'cross-site' },
    { 'sec-fetch-site': 'same-site', origin: server.url },
    { origin: 'http://other.example' },
    { origin: 'http://127.0.0.1:1' },
    { origin: 'null' },
  ]
  for (const headers of foreign) {
    assert.equal((await api('/requests', { method: 'DELETE', headers })).status, 403)
    assert.equal((await api('/requests/r2/queries/0/plan', { method: 'POST', headers })).status, 403)
  }
  assert.equal((await get('/requests')).total, 3)
  const cleared = []
  for (const headers of [
    {},
    { origin: server.url },
    { 'sec-fetch-site': 'same-origin', origin: 'https://proxy.example' },
  ]) {
    cleared.push((await api('/requests', { method: 'DELETE', headers })).json().deleted)
  }
  assert.deepEqual(cleared, [3, 0, 0])
})

test(
  'shows the source around a frame, and only that of source files',
  async () => {
    const folder = project({
      'app.ts': `\uFEFF${range(1, 41)
        .map((n) => `line ${n}`)
        .join('\r\n')}\r\n`,
      'wide.js': 'x'.repeat(900),
      'huge.js': 'x'.repeat(3 << 20),
      '.env': 'SECRET=1',
      'folder.js/a': '',
    })
    fs.symlinkSync('.env', join(folder, 'link.js'))
    execFileSync('mkfifo', [join(folder, 'pipe.js')])
    const frame = (name, line = 1) => ({
      name: '',
      file: name.includes(':') ? name : join(folder, name),
      line,
      column: 2,
      app: true,
    })
    const refused = [
      [frame('.env'), /not a source file/],
      [frame('link.js'), /not a source file/],
      [frame('pipe.js'), /not a source file/],
      [frame('folder.js'), /not a source file/],
      [frame('node:events.js'), /not a source file/],
      [frame('huge.js'), /larger than 2 MB/],
      [frame('gone.js'), /not on this machine/],
      [frame('a\0.js'), /cannot be read/],
      [frame('app.ts', 41), /has no line 41/],
    ]
    const queries = [
      query({ stack: [frame('app.ts', 20), frame('app.ts', 1), frame('wide.js')] }),
      query({ stack: refused.map(([one]) => one) }),
    ]
    const { api, get } = await serve([
      record(1, { queries, startedAt: Date.now() + 60_000 }),
      record(2, { queries, startedAt: 0 }),
    ])
    const around = await get('/requests/r1/queries/0/frames/0/source')
    assert.deepEqual([around.line, around.firstLine, around.changed], [20, 10, false])
    assert.deepEqual(
      around.lines,
      range(10, 31).map((n) => `line ${n}`),
    )
    const top = await get('/requests/r2/queries/0/frames/1/source?context=1')
    assert.deepEqual([top.lines, top.changed], [['line 1', 'line 2'], true])
    assert.deepEqual((await get('/requests/r1/queries/0/frames/2/source')).lines, [`${'x'.repeat(500)}…`])
    for (const [index, [, reason]] of refused.entries()) {
      const reply = await api(`/requests/r1/queries/1/frames/${index}/source`)
      assert.equal(reply.status, 404)
      assert.match(reply.json().error, reason)
    }
  },
  { skip: needs.command('mkfifo') },
)

test("serves a stored profile's views", async () => {
  const { api } = await serve(stored)
  const view = (name, accept = 'text/html') => api(`/requests/r3/profile/${name}`, { headers: { accept } })
  assert.equal((await view('table', 'application/json')).json().rows[0].name, 'listOrders')
  const linkOn = async (name) => /href="([^"]*)">Flame graph/.exec((await view(name)).text)?.[1]
  const behindProxy = 'http://localhost/proxy/admin/_dumpdie/api/requests/r3/profile/'
  for (const name of ['table', 'table/'])
    assert.equal(new URL(await linkOn(name), behindProxy + name).href, `${behindProxy}flame`)
  assert.equal(await linkOn('table?embedded=true'), undefined)
  for (const name of ['flame', 'svg']) assert.match((await view(name)).text, /listOrders/)
  assert.match((await view('pdf')).text, /^%PDF/)
  const download = await view('cpuprofile')
  assert.match(download.headers['content-disposition'], /^attachment; .*\.cpuprofile"$/)
  assert.ok(download.json().nodes.some(({ callFrame }) => callFrame.functionName === 'listOrders'))
})

test(
  "plans a query on demand, and records none of a PostgreSQL store's own",
  async () => {
    const pool = new pg.Pool({ connectionString: postgresUrl })
    afterTest(() => pool.end())
    const { store } = await postgresPlace()
    const routes = async (_req, res) => {
      await pool.query('SELECT relname FROM pg_class WHERE oid = $1', [1259])
      // The store writes and reads while this request is being recorded.
      res.json(await open({ store }, [record(1)]).list())
    }
    const { server, api, get } = await serve([], { store, routes })
    const id = (await server.request('/admin/page')).headers['x-dumpdie-id']
    assert.equal((await get(`/requests/${id}`)).queryCount, 1)
    assert.match(
      (await api(`/requests/${id}/queries/0/plan`, { method: 'POST' })).json().text,
      /Scan .*pg_class/,
    )
  },
  { skip: needs.postgres },
)

test.run()
