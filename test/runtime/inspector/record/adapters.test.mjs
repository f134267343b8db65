import assert from 'node:assert/strict'
import { once } from 'node:events'
import http from 'node:http'
import net from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import fastifyCompress from '@fastify/compress'
import fastifyMultipart from '@fastify/multipart'
import compression from 'compression'
import { dump } from 'dumpdie'
import { dumpdie as forExpress } from 'dumpdie/express'
import { dumpdie as forFastify } from 'dumpdie/fastify'
import session from 'express-session'
import fastify from 'fastify'
import multer from 'multer'
import WebSocket, { WebSocketServer } from 'ws'
import { adapters, expresses, until } from '../../../support/adapters.mjs'
import { suite } from '../../../support/suite.mjs'
import { inspecting, MASK, multipart, post, readAll, withInspector } from './inspecting.mjs'

const test = suite('recording')
let paths = 0
const freshPath = () => `/fresh-${paths++}`

async function onlyRecord(server, path) {
  await until(async () => (await server.recordsOf(path)).length)
  const records = await server.recordsOf(path)
  assert.equal(records.length, 1)
  return records[0]
}

for (const [name, makeApp] of Object.entries(adapters)) {
  const each = (label, handler, check) =>
    test(`${name}: ${label}`, () => inspecting(makeApp(handler, withInspector()), check))

  each(
    'keeps an exchange, with headers given only to writeHead',
    async (req, res) => {
      const chunks = []
      for await (const chunk of req) chunks.push(chunk)
      await sleep(20)
      res.writeHead(201, { 'Content-Type': 'application/json', 'X-Count': 2 }).write('{"got":')
      res.end(Buffer.concat([...chunks, Buffer.from('}')]))
    },
    async (server) => {
      const before = Date.now()
      const record = await server.recorded('/a/b?x=1&x=2&y=%C3%A9', post('application/json', '{"n": "é"}'))
      assert.equal(record.reply.text, '{"got":{"n": "é"}}')
      assert.deepEqual([record.method, record.path, record.status], ['POST', '/a/b', 201])
      assert.equal(record.url, `${server.url}/a/b?x=1&x=2&y=%C3%A9`)
      assert.deepEqual(record.query, { x: ['1', '2'], y: 'é' })
      assert.equal(record.request.headers['content-type'], 'application/json')
      assert.equal(record.request.body, '{"n": "é"}')
      assert.deepEqual(record.request.bodyInfo, { kind: 'json', size: 11 })
      assert.equal(record.response.headers['x-count'], '2')
      assert.equal(record.response.body, record.reply.text)
      assert.deepEqual([record.aborted, record.hasError, record.error], [false, false, null])
      assert.ok(record.startedAt >= before && record.durationMs >= 15)
      assert.ok(record.overhead.inlineMs > 0 && record.overhead.deferredMs > 0)
    },
  )

  each(
    'does not start the flow of a body that the app reads late',
    async (req, res) => {
      await sleep(20)
      res.end(`${req.readableFlowing} ${(await readAll(req)).length}`)
    },
    async (server) => {
      const record = await server.recorded('/', post('text/plain', 'x'.repeat(300_000)))
      assert.equal(record.reply.text, 'null 300000')
      assert.deepEqual(record.request.bodyInfo, { kind: 'text', size: 300_000, cut: true })
      assert.equal(record.request.body, 'x'.repeat(65_536))
    },
  )

  each(
    'says so when the app answers without reading the body',
    (_req, res) => res.end('early'),
    async (server) => {
      const headers = { 'content-type': 'text/plain', 'content-length': 100 }
      const outgoing = http.request(server.url, { method: 'POST', headers, agent: false })
      outgoing.write('start')
      const [response] = await once(outgoing, 'response')
      const { request, aborted } = await server.stored(response.headers['x-dumpdie-id'])
      outgoing.destroy()
      assert.deepEqual([request.body, request.bodyInfo.cut, aborted], ['start', true, false])
      assert.match(request.bodyInfo.note, /before all of its body/)
    },
  )

  each(
    'keeps a body that comes a byte at a time after 100 Continue',
    async (req, res) => res.end(await readAll(req)),
    async (server) => {
      const headers = { expect: '100-continue', 'content-type': 'text/plain' }
      const outgoing = http.request(server.url, { method: 'PUT', headers, agent: false })
      await once(outgoing, 'continue')
      for (const byte of Buffer.from('ü😀 ok')) {
        outgoing.write(Buffer.of(byte))
        await sleep(1)
      }
      const [response] = await once(outgoing.end(), 'response')
      assert.equal(String(await readAll(response)), 'ü😀 ok')
      assert.equal((await server.stored(response.headers['x-dumpdie-id'])).request.body, 'ü😀 ok')
    },
  )

  each(
    'lets events stream, and records the client leaving',
    (req, res) => {
      res.writeHead(200, { 'content-type': 'text/event-stream' }).write('data: 1\n\n')
      req.on('close', () => res.end())
    },
    async (server) => {
      const path = freshPath()
      const [response] = await once(http.get(server.url + path, { agent: false }), 'response')
      assert.equal(String((await once(response, 'data'))[0]), 'data: 1\n\n')
      assert.deepEqual(await server.recordsOf(path), [])
      response.destroy()
      const record = await onlyRecord(server, path)
      assert.deepEqual([record.status, record.aborted, record.response.body], [200, true, 'data: 1\n\n'])
    },
  )

  let arrived = 0
  each(
    'records pipelined requests whose client left before any status',
    () => void arrived++,
    async (server) => {
      const sent = [freshPath(), freshPath()]
      const socket = net.connect(server.server.address().port, '127.0.0.1')
      socket.write(sent.map((path) => `GET ${path} HTTP/1.1\r\nHost: localhost\r\n\r\n`).join(''))
      await until(() => arrived === 2)
      socket.destroy()
      for (const path of sent) {
        const { status, aborted } = await onlyRecord(server, path)
        assert.deepEqual([status, aborted], [null, true])
      }
    },
  )

  each(
    'is seen by a client that has the whole response before the app ends it',
    (_req, res) => res.writeHead(200, { 'content-length': 2 }).write('ok'),
    async (server) => {
      const [response] = await once(
        http.get(server.url, { agent: new http.Agent({ keepAlive: true }) }),
        'response',
      )
      await readAll(response)
      const record = await server.stored(response.headers['x-dumpdie-id'])
      assert.deepEqual([record.response.body, record.aborted], ['ok', false])
    },
  )

  each(
    'keeps repeated headers in a list given to writeHead',
    (req, res) => {
      const pairs = [
        ['Set-Cookie', 'a=1'],
        ['Set-Cookie', 'b=2'],
      ]
      res.writeHead(200, 'Fine', req.url === '/flat' ? pairs.flat() : pairs).end()
    },
    async (server) => {
      for (const path of ['/flat', '/pairs']) {
        const { reply, response } = await server.recorded(path)
        assert.deepEqual(reply.headers['set-cookie'], ['a=1', 'b=2'])
        assert.deepEqual(response.headers['set-cookie'], [`a=${MASK}`, `b=${MASK}`])
      }
    },
  )

  each(
    'withholds a response that shows dumps, and stores them masked',
    (_req, res) => {
      dump({ id: 7, password: 'plainword' })
      res.end('the app')
    },
    async (server) => {
      const record = await server.recorded('/')
      assert.match(record.reply.text, /plainword/)
      assert.deepEqual([record.response.body, record.response.bodyInfo.kind], [null, 'withheld'])
      assert.deepEqual([record.dumpCount, record.dumps[0].value.id], [1, 7])
      assert.doesNotMatch(JSON.stringify(record), /plainword/)
    },
  )

  each(
    'does not record itself, refuses strangers, and leaves similar paths to the app',
    (_req, res) => res.end('app'),
    async (server) => {
      const own = await server.request('/_dumpdie/api/requests')
      assert.deepEqual([own.status, own.headers['x-dumpdie-id']], [200, undefined])
      const stranger = await server.request('/_dumpdie/api/requests', {
        headers: { 'x-forwarded-for': '10.0.0.1' },
      })
      assert.equal(stranger.status, 403)
      assert.deepEqual(await server.recordsOf('/_dumpdie/api/requests'), [])
      assert.equal((await server.recorded('/_dumpdies')).reply.text, 'app')
    },
  )

  each(
    'leaves WebSocket upgrades alone',
    (_req, res) => res.end(),
    async ({ server, url }) => {
      new WebSocketServer({ server }).on('connection', (peer) =>
        peer.on('message', (data) => peer.send(data)),
      )
      const client = new WebSocket(url.replace('http', 'ws'))
      await once(client, 'open')
      client.send('ping')
      assert.equal(String((await once(client, 'message'))[0]), 'ping')
      client.terminate()
    },
  )
}

const page = JSON.stringify(Array.from({ length: 200 }, (_, id) => ({ id })))
const upload = () =>
  multipart(
    ['photo', new Blob([Buffer.alloc(200_000, 13)], { type: 'image/png' }), 'é.png'],
    ['title', 'Hi'],
    ['password', 'x'],
  )
const uploadParts = [
  { name: 'photo', size: 200_000, filename: 'é.png', type: 'image/png' },
  { name: 'title', value: 'Hi' },
  { name: 'password', value: MASK },
]

for (const [name, express] of Object.entries(expresses)) {
  const ours = () => forExpress(withInspector())

  test(`${name}: keeps the route and the error, below a mount path`, async () => {
    const admin = express.Router().use(ours())
    admin.get('/users/:id/reset/:token', () => {
      throw new RangeError('no such user')
    })
    const app = express().use('/admin', admin)
    app.use((_error, _req, res, _next) => res.status(500).end())
    const record = await inspecting(app, (server) => server.recorded('/admin/users/7/reset/abc?a=1'), {
      base: '/admin/_dumpdie',
    })
    assert.deepEqual(
      [record.route, record.path],
      ['/admin/users/:id/reset/:token', `/admin/users/7/reset/${MASK}`],
    )
    assert.deepEqual(
      [record.hasError, record.error.name, record.error.message],
      [true, 'RangeError', 'no such user'],
    )
  })

  for (const order of ['before', 'after']) {
    const beside = (...others) =>
      express().use(order === 'before' ? [...others, ours()] : [ours(), ...others])

    test(`${name}: decodes responses with compression and sessions mounted ${order}`, () => {
      const app = beside(compression(), session({ secret: 's', resave: false, saveUninitialized: true }))
      app.get('/send', (_req, res) => res.type('json').send(page))
      app.get('/head', (_req, res) => {
        res.writeHead(200, { 'content-type': 'application/json' }).write(page.slice(0, 9))
        res.end(page.slice(9))
      })
      return inspecting(app, async (server) => {
        for (const encoding of ['gzip', 'deflate', 'br']) {
          for (const path of ['/send', '/head']) {
            const { reply, response } = await server.recorded(path, {
              headers: { 'accept-encoding': encoding },
            })
            assert.deepEqual(
              [reply.headers['content-encoding'], response.headers['content-encoding']],
              [encoding, encoding],
            )
            assert.equal(response.body, page)
          }
        }
      })
    })

    test(`${name}: keeps bodies with the parsers mounted ${order}`, () => {
      const app = beside(
        express.json(),
        express.urlencoded({ extended: true }),
        express.text(),
        multer().any(),
      )
      app.use((req, res) => res.json({ files: req.files?.length }))
      return inspecting(app, async (server) => {
        const sent = async (request) => (await server.recorded('/', request)).request
        assert.equal(
          (await sent(post('application/json', '{"a":1,"token":"t"}'))).body,
          `{"a":1,"token":"${MASK}"}`,
        )
        assert.equal((await sent(post('text/plain', 'héllo'))).body, 'héllo')
        const form = await sent(
          post('application/x-www-form-urlencoded', 'u%5Bname%5D=A+B&u%5Bpassword%5D=p&n=1&n=2'),
        )
        assert.equal(form.body, `u%5Bname%5D=A+B&u%5Bpassword%5D=${MASK}&n=1&n=2`)
        assert.equal(/body parser/.test(form.bodyInfo.note), order === 'before')
        const { request, reply } = await server.recorded('/', await upload())
        assert.deepEqual(reply.json(), { files: 1 })
        assert.deepEqual(request.bodyInfo.parts, order === 'before' ? uploadParts.slice(1) : uploadParts)
      })
    })
  }

  test(`${name}: keeps a body that was already buffered`, async () => {
    const app = express().use(
      (req, _res, next) => until(() => req.readableLength || req.complete).then(next),
      ours(),
    )
    app.use(express.text({ limit: '1mb' }), (req, res) => res.end(String(req.body.length)))
    const long = Array.from({ length: 40_000 }, (_, index) => index).join()
    await inspecting(app, async (server) => {
      for (const body of ['short', long]) {
        const { request, reply } = await server.recorded('/', post('text/plain', body))
        assert.deepEqual([reply.text, request.bodyInfo.size], [String(body.length), body.length])
        assert.equal(request.body, body.slice(0, 65_536))
      }
    })
  })

  test(`${name}: records a request whose client left before it reached us`, () => {
    let waiting = false
    const late = (req, res, next) => {
      if (req.url.startsWith('/_dumpdie')) return next()
      waiting = true
      res.on('close', () => setImmediate(next))
    }
    return inspecting(
      express().use(late, ours(), () => {}),
      async (server) => {
        const path = freshPath()
        const outgoing = http.get(server.url + path).on('error', () => {})
        await until(() => waiting)
        outgoing.destroy()
        assert.equal((await onlyRecord(server, path)).aborted, true)
      },
    )
  })
}

test('Fastify: records inject, with the route, the error and compression', async () => {
  const app = fastify()
  await app.register(forFastify, withInspector()).register(fastifyCompress)
  app.post('/items/:id', async (request) => ({ got: request.body }))
  app.get('/page', (_request, reply) => reply.type('application/json').send(page))
  app.get('/fail', async () => Promise.reject(new Error('broken')))
  const recorded = async (request) => {
    const { headers } = await app.inject(request)
    return (await app.inject(`/_dumpdie/api/requests/${headers['x-dumpdie-id']}`)).json()
  }
  const record = await recorded({ method: 'POST', url: '/items/3', payload: { a: 1 } })
  assert.deepEqual(
    [record.route, record.request.body, record.response.body, record.aborted],
    ['/items/:id', '{"a":1}', '{"got":{"a":1}}', false],
  )
  const { response } = await recorded({ url: '/page', headers: { 'accept-encoding': 'br' } })
  assert.deepEqual([response.headers['content-encoding'], response.body], ['br', page])
  const failed = await recorded({ url: '/fail' })
  assert.deepEqual([failed.status, failed.error.message], [500, 'broken'])
  await app.close()
})

test('Fastify: keeps the fields of an upload', async () => {
  const app = fastify()
    .register(forFastify, withInspector())
    .register(fastifyMultipart, { attachFieldsToBody: true })
  app.post('/', async (request) => ({ size: (await request.body.photo.toBuffer()).length }))
  const { reply, request } = await inspecting(app, async (server) => server.recorded('/', await upload()))
  assert.deepEqual([reply.json(), request.bodyInfo.parts], [{ size: 200_000 }, uploadParts])
})

test.run()
