import assert from 'node:assert/strict'
import { EventEmitter } from 'node:events'
import { inspect } from 'node:util'
import { gunzipSync } from 'node:zlib'
import compression from 'compression'
import cors from 'cors'
import { dd, dump } from 'dumpdie'
import dumpdie from 'dumpdie/express'
import session from 'express-session'
import helmet from 'helmet'
import multer from 'multer'
import supertest from 'supertest'
import { expresses, serving, stderrOf } from '../../support/adapters.mjs'
import { suite } from '../../support/suite.mjs'

const test = suite('dumpdie/express')
const accept = 'application/json'
const long = 'long '.repeat(1000)
const read = ({ headers, bytes }) => JSON.parse(headers['content-encoding'] ? gunzipSync(bytes) : bytes)
const values = (reply) => reply.dumps.map(({ value }) => value)

const ways = {
  json: (res) => res.json({ long }),
  redirect: (res) => res.redirect('/next'),
  sendStatus: (res) => res.sendStatus(204),
  sendFile: (res) => res.sendFile(import.meta.filename),
  download: (res) => res.download(import.meta.filename),
  'a fresh copy': (res) => res.set('etag', '"same"').send(long),
}

const neighbours = {
  compression: () => compression(),
  helmet: () => helmet(),
  cors: () => cors(),
  'express-session': () => session({ secret: 's', resave: false, saveUninitialized: true }),
}
const keptHeader = {
  cors: 'access-control-allow-origin',
  'express-session': 'set-cookie',
  helmet: 'x-frame-options',
}

for (const [name, express] of Object.entries(expresses)) {
  for (const [neighbour, make] of Object.entries(neighbours)) {
    for (const order of ['before', 'after', 'after the dump']) {
      test(`${name}: every way of answering, with ${neighbour} ${order}`, () => {
        const dumping = (_req, _res, next) => next(void dump(long))
        const stack = { before: [make(), dumpdie(), dumping], after: [dumpdie(), make(), dumping] }
        const app = express().use(stack[order] ?? [dumpdie(), dumping, make()])
        app.get('/dd', () => dd(1))
        app.get('/:way', (req, res) => ways[req.params.way](res))
        return serving(app, async (server) => {
          for (const way of [...Object.keys(ways), 'dd']) {
            const headers = { accept, 'accept-encoding': 'gzip', 'if-none-match': '"same"' }
            const reply = await server.request(`/${encodeURIComponent(way)}`, { headers })
            assert.equal(reply.status, way === 'dd' ? 500 : 200, way)
            assert.equal(values(read(reply))[0], long, way)
            const { etag, location, 'content-disposition': disposition } = reply.headers
            assert.equal(etag ?? location ?? disposition, undefined, way)
            if (keptHeader[neighbour]) assert.ok(reply.headers[keptHeader[neighbour]], way)
          }
        })
      })
    }
  }

  test(`${name}: dumps stay with their request after body parsers and multer`, () => {
    const app = express().use(
      dumpdie(),
      express.json(),
      express.urlencoded({ extended: false }),
      multer().any(),
    )
    app.post('/', (req, res) => res.json(dump(req.body.n)))
    const bodies = [
      (n) => ({ body: JSON.stringify({ n }), headers: { 'content-type': accept } }),
      (n) => ({ body: new URLSearchParams({ n }) }),
      (n) => {
        const body = new FormData()
        body.set('file', new Blob([Buffer.alloc(200_000)]), 'a.bin')
        body.set('n', n)
        return { body }
      },
    ]
    return serving(app, ({ url }) =>
      Promise.all(
        Array.from({ length: 60 }, async (_, n) => {
          const { body, headers } = bodies[n % 3](`${n}`)
          const reply = await fetch(url, { method: 'POST', body, headers: { ...headers, accept } })
          assert.deepEqual(values(await reply.json()), [`${n}`])
        }),
      ),
    )
  })

  test(`${name}: a middleware that calls next from another request's context`, () => {
    const gate = new EventEmitter()
    const app = express().use(dumpdie(), (_req, _res, next) => {
      gate.once('open', next)
      if (gate.listenerCount('open') === 2) gate.emit('open')
    })
    app.use((req, res) => res.json(dump(req.url)))
    return serving(app, async (server) => {
      const replies = await Promise.all([server.json('/a'), server.json('/b')])
      assert.deepEqual(replies.map(values), [['/a'], ['/b']])
    })
  })

  test(`${name}: dd reaches no error handler or log, from wherever it is called`, async () => {
    const app = express().use(dumpdie())
    const router = express.Router().get('/deep', () => dd('router'))
    app.use('/middleware', () => dd('middleware'))
    app.use('/sub', express().use(router))
    app.param('id', () => dd('param'))
    app.get('/item/:id', () => assert.fail('the handler ran'))
    app.get('/caught', (_req, res, next) => {
      try {
        dd('caught')
      } catch (error) {
        res.status(400).cookie('a', 'b').json({ error: error.message })
        res.redirect('/x')
        next(error)
      }
    })
    app.get('/handler', (_req, _res, next) => next(new Error('boom')))
    // biome-ignore lint/correctness/noUnusedFunctionParameters: Express knows an error handler by its four parameters
    app.use('/handler', (_error, _req, _res, next) => dd('handler'))
    const paths = {
      middleware: '/middleware',
      router: '/sub/deep',
      param: '/item/1',
      caught: '/caught',
      handler: '/handler',
    }
    const noise = await stderrOf(() =>
      serving(app, async (server) => {
        for (const [value, path] of Object.entries(paths))
          assert.deepEqual(values(await server.json(path)), [value])
      }),
    )
    assert.equal(noise, '')
  })

  for (const handled of [false, true]) {
    test(`${name}: an error after dump shows both, ${handled ? 'with' : 'without'} an error handler`, () => {
      const app = express().use(dumpdie())
      app.set('env', 'test')
      app.use((_req, _res, next) => next(void dump('before')))
      app.get('/throw', function failing() {
        throw new RangeError('boom')
      })
      app.get('/render', (_req, res) => res.render('absent.ejs'))
      app.get('/midway', (_req, res, next) => res.write('a', () => next(new Error('midway'))))
      if (handled) app.use((_error, _req, res, _next) => res.status(418).end('sorry'))
      return serving(app, async (server) => {
        const reply = await server.request('/throw', { headers: { accept } })
        assert.equal(reply.status, 500)
        assert.deepEqual(values(reply.json()), ['before'])
        assert.match(reply.json().error.stack, /RangeError: boom\n\s+at failing/)
        assert.match((await server.json('/render')).error.message, /absent\.ejs/)
        assert.equal((await server.json('/midway')).error.message, 'midway')
      })
    })
  }

  test(`${name}: errors and 404s with no dump are Express's own`, async () => {
    const answers = (...first) => {
      const app = express()
        .set('env', 'production')
        .use([...first, (_req, _res, next) => next()])
      app.get('/fail', (_req, _res, next) => next(Object.assign(new Error('no'), { status: 409 })))
      return serving(app, async (server) => {
        const replies = [
          await server.request('/fail'),
          await server.request('/none'),
          await server.request('/fail', { method: 'OPTIONS' }),
        ]
        return replies.map(({ status, text }) => [status, text])
      })
    }
    await stderrOf(async () => assert.deepEqual(await answers(dumpdie()), await answers()))
  })

  test(`${name}: dd in the middle of a compressed response ends it whole`, async () => {
    const app = express().use(dumpdie(), compression(), (_req, res) => {
      res.type('text').write(long)
      res.flush()
      setTimeout(() => dd('late'), 50)
    })
    await stderrOf(() => serving(app, async ({ url }) => assert.equal(await (await fetch(url)).text(), long)))
  })

  test(`${name}: under supertest`, async () => {
    const app = express().use(dumpdie(), () => dd('tested'))
    const { body } = await supertest(app).get('/').accept('json').expect(500)
    assert.deepEqual(values(body), ['tested'])
  })

  test(`${name}: mounted twice, it collects once`, () => {
    const app = express().use(dumpdie(), dumpdie(), (_req, res) => res.json(dump(1)))
    return serving(app, async (server) => assert.deepEqual(values(await server.json('/')), [1]))
  })

  test(`${name}: the factory mounted uncalled says so`, () => {
    const app = express().set('env', 'test').use(dumpdie)
    return serving(app, async (server) =>
      assert.match((await server.request('/')).text, /app\.use\(dumpdie\(\)\)/),
    )
  })
}

test('Express 5: a rejection after dump shows both', () => {
  const app = expresses['Express 5']().set('env', 'test').use(dumpdie())
  app.use(async () => Promise.reject(new Error(dump('rejected'))))
  return serving(app, async (server) => assert.equal((await server.json('/')).error.message, 'rejected'))
})

test('a request that the app logs shows none of our options', () => {
  const app = Object.values(expresses)[0]().use(dumpdie({ token: 'not-for-the-log' }))
  app.use((req, res) => res.send(inspect(req, { depth: 6 })))
  return serving(app, async (server) => {
    const { text } = await server.request('/')
    assert.match(text, /IncomingMessage/)
    assert.doesNotMatch(text, /not-for-the-log|maxDepth/)
  })
})

test.run()
