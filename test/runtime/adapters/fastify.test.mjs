import assert from 'node:assert/strict'
import { once } from 'node:events'
import fs from 'node:fs'
import http2 from 'node:http2'
import { setTimeout as sleep } from 'node:timers/promises'
import compress from '@fastify/compress'
import cookie from '@fastify/cookie'
import cors from '@fastify/cors'
import multipart from '@fastify/multipart'
import { dd, dump } from 'dumpdie'
import dumpdie from 'dumpdie/fastify'
import fastify from 'fastify'
import { serving, stderrOf } from '../../support/adapters.mjs'
import { suite } from '../../support/suite.mjs'

const test = suite('dumpdie/fastify')
const headers = { accept: 'application/json' }
const long = 'long '.repeat(1000)
const values = (reply) => reply.dumps.map(({ value }) => value)

function logging() {
  const logged = []
  const app = fastify({
    logger: { level: 'warn', stream: { write: (line) => logged.push(JSON.parse(line).msg) } },
  })
  return { app, logged }
}

const ways = {
  returned: () => ({ long }),
  sent: (reply) => void reply.send({ long }),
  redirect: (reply) => reply.redirect('/next'),
  empty: (reply) => reply.code(204).send(),
  stream: (reply) => reply.type('text/plain').send(fs.createReadStream(import.meta.filename)),
  response: () => new Response(long),
  dd: () => dd(1),
}

for (const order of ['before', 'after']) {
  test(`every way of answering, with compress, cors and cookie ${order}`, async () => {
    const { app, logged } = logging()
    const plugins = [compress, cors, cookie]
    for (const plugin of order === 'before' ? [...plugins, dumpdie] : [dumpdie, ...plugins])
      await app.register(plugin)
    app.get('/:way', (request, reply) => {
      dump(long)
      reply.setCookie('seen', 'yes')
      return ways[request.params.way](reply)
    })
    await serving(app, async (server) => {
      for (const way of Object.keys(ways)) {
        const options = { headers: { ...headers, 'accept-encoding': 'gzip', origin: 'http://localhost' } }
        const injected = await app.inject({ url: `/${way}`, ...options })
        for (const reply of [
          await server.request(`/${way}`, options),
          { ...injected, status: injected.statusCode },
        ]) {
          assert.equal(reply.status, way === 'dd' ? 500 : 200, way)
          assert.equal(values(reply.json())[0], long, way)
          assert.equal(reply.headers['access-control-allow-origin'], '*', way)
          assert.match(String(reply.headers['set-cookie']), /^seen=yes[^,]*$/, way)
          assert.equal(reply.headers.location ?? reply.headers['content-encoding'], undefined, way)
        }
      }
    })
    assert.deepEqual(logged, [])
  })

  test(`dumps stay with their request after uploads, with multipart ${order}`, async () => {
    const app = fastify()
    for (const plugin of order === 'before' ? [multipart, dumpdie] : [dumpdie, multipart])
      await app.register(plugin)
    app.post('/', async (request) => {
      const file = await request.file()
      await file.toBuffer()
      return dump(file.filename)
    })
    await serving(app, ({ url }) =>
      Promise.all(
        Array.from({ length: 30 }, async (_, n) => {
          const body = new FormData()
          body.set('file', new Blob([Buffer.alloc(200_000)]), `${n}.bin`)
          assert.deepEqual(values(await (await fetch(url, { method: 'POST', body, headers })).json()), [
            `${n}.bin`,
          ])
        }),
      ),
    )
  })

  for (const hook of [
    'onRequest',
    'preParsing',
    'preValidation',
    'preHandler',
    'preSerialization',
    'onSend',
  ]) {
    test(`dd in an ${hook} hook added ${order} us`, async () => {
      const { app, logged } = logging()
      if (order === 'after') await app.register(dumpdie)
      app.addHook(hook, async () => dd(hook))
      app.register(async (child) => child.post('/', async () => ({ ok: true })))
      if (order === 'before') app.register(dumpdie)
      await serving(app, async (server) => {
        const options = { method: 'POST', body: '{}', headers: { 'content-type': 'application/json' } }
        assert.deepEqual(values(await server.json('/', options)), [hook])
      })
      assert.deepEqual(logged, [])
    })
  }
}

test('dd reaches no error handler or log, and a later send is ignored', async () => {
  const { app, logged } = logging()
  app.register(dumpdie)
  app.setErrorHandler((error) => logged.push(error))
  app.get('/sync', () => dd('sync'))
  app.get('/async', async () => dd(await sleep(1, 'async')))
  app.get('/caught', async (request, reply) => {
    try {
      dd('caught')
    } catch (error) {
      request.log.error(error)
      reply.code(400).send({ caught: true })
      return { twice: true }
    }
  })
  await serving(app, async (server) => {
    for (const name of ['sync', 'async', 'caught'])
      assert.deepEqual(values(await server.json(`/${name}`)), [name])
  })
  assert.deepEqual(logged, [])
})

test('a reply whose send the app has wrapped keeps its headers', async () => {
  const app = fastify().register(dumpdie)
  app.addHook('onRequest', async (_request, reply) => {
    reply.send = reply.send.bind(reply)
    reply.header('access-control-allow-origin', '*')
  })
  app.get('/', async () => dd(1))
  const reply = await app.inject({ url: '/', headers })
  assert.deepEqual([values(reply.json()), reply.headers['access-control-allow-origin']], [[1], '*'])
})

test('a hook that catches dd does not let the handler run', async () => {
  const app = fastify().register(dumpdie)
  let ran = false
  const preHandler = async () => sleep(1).then(dd).catch(Boolean)
  app.get('/', { preHandler }, async () => (ran = true))
  assert.equal((await app.inject({ url: '/', headers })).json().died, true)
  await sleep(10)
  assert.equal(ran, false)
})

test('an error after dump shows both, and is logged as it was', async () => {
  const { app, logged } = logging()
  app.register(dumpdie).get('/', async function failing() {
    throw new RangeError(dump('boom'))
  })
  const reply = await app.inject({ url: '/', headers })
  assert.equal(reply.statusCode, 500)
  assert.deepEqual(values(reply.json()), ['boom'])
  assert.match(reply.json().error.stack, /RangeError: boom\n.*failing/)
  assert.deepEqual(logged, ['boom'])
})

test('an async handler that sends and returns nothing is answered once', async () => {
  const { app, logged } = logging()
  app.register(dumpdie).get('/', async (_request, reply) => void reply.send(dump('once')))
  assert.deepEqual(values((await app.inject({ url: '/', headers })).json()), ['once'])
  assert.deepEqual(logged, [])
})

test('onResponse hooks run, and their dumps go to the terminal', async () => {
  const app = fastify().register(dumpdie)
  app.addHook('onResponse', async (_request, reply) => void dump(`answered ${reply.statusCode}`))
  app.get('/', () => dd(1))
  assert.match(await stderrOf(() => serving(app, (server) => server.request('/'))), /answered 500/)
})

test('over HTTP/2', async () => {
  const app = fastify({ http2: true }).register(dumpdie)
  app.get('/dump', async () => dump('dump')).get('/dd', async () => dd('dd'))
  const client = http2.connect(await app.listen({ port: 0, host: '127.0.0.1' }))
  try {
    for (const [name, status] of Object.entries({ dump: 200, dd: 500 })) {
      const stream = client.request({ ':path': `/${name}`, ...headers })
      assert.equal((await once(stream, 'response'))[0][':status'], status)
      assert.deepEqual(values(JSON.parse(Buffer.concat(await stream.toArray()))), [name])
    }
  } finally {
    client.close()
    await app.close()
  }
})

test('a wrong option, or a call in the place of the plugin, fails at start-up', async () => {
  await assert.rejects(fastify().register(dumpdie, { inspecter: true }).ready(), /Did you mean "inspector"/)
  await assert.rejects(dumpdie({}), /app\.register\(dumpdie, options\)/)
})

for (const hook of ['preSerialization', 'onSend', 'toJSON']) {
  test(`dd in ${hook} reaches no error hook or handler`, async () => {
    const { app, logged } = logging()
    app.addHook('onError', async () => void logged.push('hook'))
    app.register(dumpdie)
    app.setErrorHandler(() => logged.push('handler'))
    app.get('/', { [hook]: async () => dd(hook) }, () => ({
      toJSON: () => (hook === 'toJSON' ? dd(hook) : 1),
    }))
    const reply = await app.inject({ url: '/', headers })
    await sleep(10)
    assert.deepEqual([values(reply.json()), logged], [[hook], []])
  })
}

test.run()
