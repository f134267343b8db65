import assert from 'node:assert/strict'
import { dump, recordQuery } from 'dumpdie'
import { dumpdie } from 'dumpdie/express'
import { dumpAt } from 'dumpdie/runtime'
import express from 'express'
import pg from 'pg'
import { adapters, stderrOf } from '../../../support/adapters.mjs'
import { needs, postgresUrl } from '../../../support/needs.mjs'
import { suite } from '../../../support/suite.mjs'
import { drain, inspecting, MASK, post, recordOf, withInspector } from '../record/inspecting.mjs'

const test = suite('masking a request')
const lacks = (record, pattern) => assert.doesNotMatch(JSON.stringify(record), pattern)
const basic = (pair) => `Basic ${Buffer.from(pair).toString('base64')}`

test('headers, cookies and query strings', async () => {
  const answer = (_req, res) =>
    res
      .writeHead(302, {
        location: 'https://me:pw@a.test/cb;sid=s?page=1#access_token=t',
        'set-cookie': 'theme=dark; HttpOnly',
        'access-control-allow-credentials': 'true',
      })
      .end()
  const headers = {
    cookie: 'a=1; b=2',
    'x-api-key': 'k',
    'x-monkey': 'm',
    referer: 'http://a.test/?u[pwd]=p&b=1',
  }
  const { request, response, query, url } = await recordOf(answer, { path: '/?apiKey=k&monkey=m', headers })
  assert.deepEqual(query, { apiKey: MASK, monkey: 'm' })
  assert.ok(url.endsWith(`/?apiKey=${MASK}&monkey=m`))
  assert.deepEqual(
    Object.keys(headers).map((name) => request.headers[name]),
    [`a=${MASK}; b=${MASK}`, MASK, 'm', `http://a.test/?u[pwd]=${MASK}&b=1`],
  )
  assert.equal(response.headers.location, `https://${MASK}@a.test/cb;sid=${MASK}?page=1#access_token=${MASK}`)
  assert.equal(response.headers['set-cookie'], `theme=${MASK}; HttpOnly`)
  assert.equal(response.headers['access-control-allow-credentials'], 'true')
})

test('a list replaces the default keys, and an empty one masks nothing', async () => {
  const request = post('application/json', '{"password":"p","пароль":"q"}', { cookie: 'a=1; iban=2' })
  const own = await recordOf(drain, { ...request, inspector: { sensitiveKeys: ['Пароль', 'iban'] } })
  assert.equal(own.request.body, `{"password":"p","пароль":"${MASK}"}`)
  assert.equal(own.request.headers.cookie, `a=1; iban=${MASK}`)
  const none = await recordOf(drain, { ...request, inspector: { sensitiveKeys: [] } })
  assert.deepEqual([none.request.body, none.request.headers.cookie], [request.body, 'a=1; iban=2'])
})

test('the token is never stored', () => {
  const handler = (req, res) => {
    recordQuery({ sql: 'select $1', params: ['sesame'] })
    res.end(req.headers.authorization)
  }
  const app = adapters['node:http'](handler, withInspector({ sensitiveKeys: [] }, { token: 'sesame' }))
  async function check(server) {
    for (const authorization of ['Bearer sesame', basic('me:sesame')]) {
      const record = await server.recorded('/?t=sesame', { headers: { authorization } })
      lacks(record, new RegExp(`sesame|${basic('me:sesame').slice(6, -2)}`))
    }
    const other = await server.recorded('/', { headers: { authorization: 'Bearer other' } })
    assert.equal(other.request.headers.authorization, 'Bearer other')
  }
  return inspecting(app, check, { headers: { authorization: 'Bearer sesame' } })
})

test('parameters are masked by what any part of the request held', async () => {
  const params = ['fromurl', 'al', 'letmein', 'session-7', 'fresh', 'dumped', 'visible', 1]
  const handler = (_req, res) => {
    recordQuery({ sql: 'select', params })
    res.end('{"token":"fresh"}')
    dump({ secret: 'dumped' })
  }
  const headers = {
    authorization: basic('al:letmein'),
    cookie: 'connect.sid=s%3Asession-7.signature; consent=1',
  }
  await stderrOf(async () => {
    const { queries } = await recordOf(handler, { path: '/?key=fromurl', headers })
    assert.deepEqual(queries[0].params, [...Array(6).fill(MASK), 'visible', 1])
  })
})

test('a secret beyond the cut is still masked among parameters', async () => {
  const app = express().use(dumpdie(withInspector({ maxRequestBody: 10 })), express.json(), (req, res) => {
    recordQuery({ sql: 'select $1', params: [req.body.password] })
    res.end()
  })
  const request = post('application/json', '{"padding":"xxxxxxxx","password":"letmein"}')
  const { queries } = await inspecting(app, (server) => server.recorded('/', request))
  assert.deepEqual(queries[0].params, [MASK])
})

test('sqlParams: false drops parameters, also from errors', async () => {
  const handler = (_req, res) => {
    recordQuery({ sql: 'insert', params: ['ann'], error: new Error("Duplicate entry 'ann'") })
    res.end()
  }
  const [{ params, error }] = (await recordOf(handler, { inspector: { sqlParams: false } })).queries
  assert.deepEqual([params, error], [null, `Duplicate entry '${MASK}'`])
})

test('errors', async () => {
  const app = express()
    .set('env', 'test')
    .use(dumpdie(withInspector()), express.json(), (req) => {
      throw new Error(`no user ${req.body.username} at postgres://me:letmein@db/x`)
    })
  await inspecting(app, async (server) => {
    const thrown = await server.recorded('/', post('application/json', '{"username":"annika"}'))
    assert.equal(thrown.error.message, `no user ${MASK} at postgres://${MASK}@db/x`)
    lacks(thrown.error, /annika|letmein/)
    const malformed = await server.recorded(
      '/',
      post('application/json', '{"password":"a long zebrazebra","a":oops}'),
    )
    assert.match(malformed.reply.text, /bra/)
    lacks([malformed.error.message, malformed.error.stack, malformed.response.body], /bra(?:"|\\|&quot;)/)
  })
})

test(
  "PostgreSQL's parameters, plans and errors",
  async () => {
    const client = new pg.Client(postgresUrl)
    await client.connect()
    async function handler(_req, res) {
      await client.query('select 1 from pg_class where relkind::text = $1', ['annika'])
      await client.query("select 'annika'::int").catch(() => {})
      res.end()
    }
    const inspector = { analyzeQueries: true }
    const record = await recordOf(handler, { path: '/?username=annika', inspector }).finally(() =>
      client.end(),
    )
    assert.ok(record.queries[0].plan.text.includes(`'${MASK}'`))
    assert.match(record.queries[1].error, /invalid input syntax/)
    lacks(record, /annika/)
  },
  { skip: needs.postgres },
)

test("a route's secret parameter is not in the stored profile", () => {
  const app = express().use(dumpdie(withInspector({ cpuProfile: true })))
  app.get('/reset/:token', (_req, res) => res.end())
  return inspecting(app, async (server) => {
    const { id, hasProfile } = await server.recorded('/reset/zebra')
    const { text } = await server.request(`/_dumpdie/api/requests/${id}/profile/table`, {
      headers: { accept: 'text/html' },
    })
    assert.deepEqual(
      [hasProfile, text.includes(`/reset/${MASK}`), text.includes('zebra')],
      [true, true, false],
    )
  })
})

test('inline mode: a page is withheld only when its panel holds dumps', () => {
  const handler = (req, res) => {
    if (req.url === '/dump') dump({ password: 'zebra' })
    res.writeHead(200, { 'content-type': 'text/html' }).end('<body>page</body>')
  }
  const app = adapters['Express 5'](handler, withInspector({}, { dump: { mode: 'inline' } }))
  return inspecting(app, async (server) => {
    const headers = { accept: 'text/html' }
    const plain = await server.recorded('/', { headers })
    assert.ok(plain.reply.text.includes(`/_dumpdie/requests/${plain.id}`))
    assert.equal(plain.response.body, '<body>page</body>')
    const dumped = await server.recorded('/dump', { headers })
    assert.match(dumped.reply.text, /zebra/)
    assert.equal(dumped.response.bodyInfo.kind, 'withheld')
    lacks(dumped, /zebra/)
  })
})

const named = (name, value) => dumpAt({ file: 'a.js', line: 1, column: 1, args: [name] }, value)

test('dumps: rows, entries, summaries and names', async () => {
  const shared = { a: 'zebra' }
  const record = await recordOf((_req, res) => {
    named('user', { id: 'shown', credentials: shared, again: shared, deep: [{ apiKey: 5 }] })
    named(
      'map',
      new Map([
        ['token', 'zebraa'],
        ['b', 'shown'],
      ]),
    )
    named('headers', new Headers({ cookie: 'a=zebrab', accept: 'shown' }))
    named('url', new URL('https://me:zebrac@a.test/shown?token=zebrad'))
    named('error', new Error('shown, password=zebrae'))
    named('await api.listUsers()', ['shown'])
    named('password', 'zebraf')
    named("req.headers['x-api-key'].trim()", 'zebrag')
    named('config.secrets', { a: 'zebrah' })
    named('input', 'zebraf')
    named("{ token: 'zebrai' }", { token: 'zebrai' })
    res.end()
  })
  lacks(record, /zebra/)
  for (const { value } of record.dumps.slice(0, 6)) assert.match(JSON.stringify(value), /shown/)
})

for (const [name, makeApp] of Object.entries(adapters)) {
  test(`${name}: a dumped request and response`, async () => {
    const handler = (req, res) => {
      res.setHeader('set-cookie', 'sid=zebraa')
      dump(req, res)
      res.end()
    }
    const headers = { authorization: 'Bearer zebrab', cookie: 'a=zebrac; b=zebrad', 'x-api-key': 'zebrae' }
    const app = makeApp(handler, withInspector())
    const record = await inspecting(app, (server) => server.recorded('/?token=zebraf', { headers }))
    assert.match(record.reply.text, /zebrab/)
    assert.equal(record.dumps.length, 2)
    assert.deepEqual(JSON.stringify(record).match(/.{60}zebra./g), null)
  })
}

test.run()
