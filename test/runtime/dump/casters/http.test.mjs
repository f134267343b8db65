import assert from 'node:assert/strict'
import { once } from 'node:events'
import http2 from 'node:http2'
import fastifyCookie from '@fastify/cookie'
import cookieParser from 'cookie-parser'
import { dump } from 'dumpdie'
import express5 from 'express'
import express4 from 'express-4'
import session from 'express-session'
import fastify from 'fastify'
import Koa from 'koa'
import { adapters } from '../../../support/adapters.mjs'
import { listen } from '../../../support/server.mjs'
import { suite } from '../../../support/suite.mjs'
import { jsonOf, keysOf, rootOf, snapshotOf } from '../reading.mjs'

const test = suite('requests and responses')
const PATH = '/users/7/hunter2?page=2&api_key=hunter2'
const ROUTE = '/users/:id/:token'
const LEADING = ['method', 'url', 'params', 'query', 'headers', 'cookies', 'body']

const look = (request, response) => ({
  request: jsonOf(request),
  response: jsonOf(response),
  root: rootOf(request),
  masked: JSON.stringify([request, response].map((value) => snapshotOf(value, { maskSecrets: true }))),
})

async function exchange(app, path = PATH) {
  const server = await listen(app)
  const headers = {
    'content-type': 'application/json',
    cookie: 'sid=hunter2',
    authorization: 'Bearer hunter2',
  }
  try {
    return await server.json(path, { method: 'POST', headers, body: '{"name":"Ada","password":"hunter2"}' })
  } finally {
    await server.close()
  }
}

function checkFramework({ request, response, root, masked }) {
  assert.deepEqual(keysOf(root.rows).slice(0, 7), LEADING)
  const { method, url, params, query, cookies, body, route, user } = request
  assert.deepEqual(
    { method, url, params, query, cookies, body, route, user },
    {
      ...{ method: 'POST', url: PATH, route: ROUTE, params: { id: '7', token: 'hunter2' } },
      ...{ query: { page: '2', api_key: 'hunter2' }, cookies: { sid: 'hunter2' } },
      ...{ body: { name: 'Ada', password: 'hunter2' }, user: { id: 1 } },
    },
  )
  assert.equal(request.headers.authorization, 'Bearer hunter2')
  assert.ok(root.rows.length < 16 && root.internals.length > 5)
  assert.ok(JSON.stringify(root).length < 40_000)
  assert.deepEqual([response.$summary, response.headers['x-token']], ['201 Created', 'hunter2'])
  assert.doesNotMatch(masked, /hunter2/)
  assert.match(masked, /page=2/)
}

for (const [name, express] of Object.entries({ 'Express 4': express4, 'Express 5': express5 })) {
  test(name, async () => {
    const sessions = session({
      secret: 'hunter2',
      resave: false,
      saveUninitialized: false,
      genid: () => 'hunter2',
    })
    const app = express().use(cookieParser(), sessions, express.json())
    app.post(ROUTE, (req, res) => {
      req.user = { id: 1 }
      req.session.cart = [3]
      res.locals.title = 'a'
      res.status(201).set('x-token', 'hunter2').json(look(req, res))
    })
    const seen = await exchange(app)
    checkFramework(seen)
    assert.deepEqual([seen.request.session.cart, seen.response.locals], [[3], { title: 'a' }])
  })
}

test("Express 5 uses its own query parser, but an app's getter is not run", async () => {
  const app = express5().set('query parser', 'extended')
  app.use((req, res) => {
    const parsed = jsonOf(req).query
    let runs = 0
    Object.defineProperty(req, 'query', { get: () => runs++ })
    res.json([parsed, jsonOf(req).query, runs])
  })
  assert.deepEqual(await exchange(app, '/?a[b]=1'), [{ a: { b: '1' } }, { 'a[b]': '1' }, 0])
})

test('Fastify', async () => {
  const app = fastify().register(fastifyCookie).decorateRequest('user', null)
  app.post(ROUTE, async (request, reply) => {
    request.user = { id: 1 }
    return look(request, reply.code(201).header('x-token', 'hunter2'))
  })
  checkFramework(await exchange(app))
})

for (const [name, make] of Object.entries(adapters)) {
  test(`${name}: the methods that dumpdie wraps do not pass for what the app added`, async () => {
    const handler = (req, res) => {
      req.logIn = () => {}
      dump('holds the response')
      dump(req, res)
      res.end()
    }
    const { dumps } = await exchange(make(handler, { inspector: { store: ':memory:' } }))
    const functionsOf = ({ value }) => Object.keys(value).filter((key) => value[key]?.$type === 'Function')
    assert.deepEqual(dumps.slice(1).map(functionsOf), [['logIn'], []])
  })
}

test('fastify.inject', async () => {
  const app = fastify().get('/a', async (request, reply) => look(request, reply))
  const { request, response } = (await app.inject('/a?b=1')).json()
  assert.deepEqual([request.$summary, request.query, response.$summary], ['GET /a?b=1', { b: '1' }, '200 OK'])
})

test('node:http, whose body stays unread', async () => {
  const { request, body } = await exchange(async (req, res) => {
    const seen = look(req, res)
    res.end(JSON.stringify({ ...seen, body: (await req.toArray()).join('') }))
  })
  assert.deepEqual(
    [request.query.page, request.cookies, request.remoteAddress],
    ['2', { sid: 'hunter2' }, '127.0.0.1'],
  )
  assert.equal(JSON.parse(body).name, 'Ada')
})

test('node:http2', async () => {
  const server = http2.createServer((req, res) => res.end(JSON.stringify(look(req, res))))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const client = http2.connect(`http://127.0.0.1:${server.address().port}`)
  const { request, response } = JSON.parse((await client.request({ ':path': '/a?b=1' }).toArray()).join(''))
  client.close()
  server.close()
  assert.deepEqual([request.$summary, request.query, response.$summary], ['GET /a?b=1', { b: '1' }, '200 OK'])
})

test("Koa's context", async () => {
  const app = new Koa().use((ctx) => {
    ctx.state.user = 1
    ctx.body = jsonOf(ctx)
  })
  const { $summary, query, state } = await exchange(app.callback(), '/a?b=1')
  assert.deepEqual([$summary, query, state], ['POST /a?b=1', { b: '1' }, { user: 1 }])
})

test.run()
