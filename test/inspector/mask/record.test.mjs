import assert from 'node:assert/strict'
import { dump, recordQuery } from 'dumpdie'
import { dumpdie } from 'dumpdie/express'
import { dumpAt } from 'dumpdie/runtime'
import express from 'express'
import { adapters, stderrOf } from '../../support/adapters.mjs'
import { suite } from '../../support/suite.mjs'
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
  const params = ['fromurl', 'al', 'letmein', 'session-7', 'fresh', 'dumped', 'visible']
  const handler = (_req, res) => {
    recordQuery({ sql: 'select', params })
    res.end('{"token":"fresh"}')
    dump({ secret: 'dumped' })
  }
  const headers = { authorization: basic('al:letmein'), cookie: 'connect.sid=s%3Asession-7.signature' }
  await stderrOf(async () => {
    const { queries } = await recordOf(handler, { path: '/?key=fromurl', headers })
    assert.deepEqual(queries[0].params, [...Array(6).fill(MASK), 'visible'])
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
