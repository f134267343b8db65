import assert from 'node:assert/strict'
import { EventEmitter } from 'node:events'
import fs from 'node:fs'
import http from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { dd, dump, isDieSignal } from 'dumpdie'
import { adapters, serving, stderrOf, until } from '../../support/adapters.mjs'
import { project, run } from '../../support/project.mjs'
import { suite } from '../../support/suite.mjs'

const test = suite('dd stops the request')
const big = Array.from({ length: 100 }, () => 'x'.repeat(9000))

const places = {
  'a sync handler': (stop) => stop(),
  'an async handler': async (stop) => {
    await sleep(1)
    stop()
  },
  'a timer': (stop) => void setTimeout(stop, 1),
  'a file callback': (stop) => fs.stat('.', stop),
  'a floating promise': (stop) => void Promise.resolve().then(stop),
  'an event callback': (stop) => {
    const emitter = new EventEmitter().on('go', stop)
    setImmediate(() => emitter.emit('go'))
  },
  "the request's end event": (stop, req) => void req.on('end', stop).resume(),
  "the request's data event": (stop, req) => void req.on('data', stop).on('end', () => JSON.parse('{')),
  'a try whose catch answers': (stop, _req, res) => {
    try {
      stop()
    } catch {
      res.setHeader('x-late', '1')
      res.writeHead(400, { a: 'b' }).write('caught')
      res.end('caught')
    }
  },
  'Promise.any, which gathers the signal': (stop) =>
    void Promise.any([Promise.reject(new Error('other')), sleep(1).then(stop)]),
  'a catch that wraps the signal': (stop) =>
    void sleep(1)
      .then(stop)
      .catch((cause) => Promise.reject(new Error('wrapped', { cause }))),
}

for (const [name, make] of Object.entries(adapters)) {
  for (const [place, reach] of Object.entries(places)) {
    test(`${name}: from ${place}`, async () => {
      let ranOn = false
      const stop = () => {
        dd(big)
        ranOn = true
      }
      const agent = new http.Agent({ keepAlive: true, maxSockets: 1 })
      const headers = { accept: 'application/json', 'content-type': 'a/b' }
      const app = make((req, res) => (req.url === '/plain' ? res.end('alive') : reach(stop, req, res)))
      const noise = await stderrOf(() =>
        serving(app, async (server) => {
          const reply = await server.request('/', {
            method: 'POST',
            body: 'y'.repeat(300_000),
            headers,
            agent,
          })
          assert.equal(reply.status, 500)
          assert.equal(reply.json().died, true)
          assert.deepEqual(reply.json().dumps[0].value, big)
          assert.equal(reply.json().error, undefined)
          const next = await server.request('/plain', { agent })
          assert.equal(next.text, 'alive')
          assert.equal(
            Object.values(agent.freeSockets).flat().length + Object.values(agent.sockets).flat().length,
            1,
          )
        }),
      )
      agent.destroy()
      assert.deepEqual({ ranOn, noise }, { ranOn: false, noise: '' })
    })
  }

  test(`${name}: keep-alive holds`, () => {
    const agent = new http.Agent({ keepAlive: true })
    return serving(
      make(() => dd(1)),
      async (server) => {
        await server.request('/', { agent })
        await sleep(20)
        assert.equal((await server.request('/', { agent })).reused, true)
      },
    )
  })

  for (const [framing, headers] of Object.entries({
    chunked: {},
    'of known length': { 'content-length': 99 },
  })) {
    test(`${name}: after bytes have left, a response ${framing} ends`, async () => {
      const app = make((_req, res) => {
        res.writeHead(200, headers).write('so far')
        try {
          dd('late')
        } finally {
          res.end('never')
        }
      })
      const printed = await stderrOf(() =>
        serving(app, async (server) => {
          const agent = new http.Agent({ keepAlive: true })
          const outcome = await server.request('/', { agent }).catch((error) => ({ text: error.code }))
          assert.equal(outcome.text, framing === 'chunked' ? 'so far' : 'ECONNRESET')
        }),
      )
      assert.match(printed, /already sent.*late/s)
    })
  }

  test(`${name}: when the client leaves, dd in a close listener does not exit`, () => {
    let waiting = false
    const app = make((_req, res) => {
      waiting = true
      res.on('close', () => dd('on close'))
    })
    return stderrOf((printed) =>
      serving(app, async ({ url }) => {
        const outgoing = http.get(url).on('error', () => {})
        await until(() => waiting)
        outgoing.destroy()
        await until(() => printed().includes('on close'))
      }),
    )
  })
}

test('dd is shown however many dumps came first', () => {
  const handler = () => {
    for (let n = 0; n < 10; n++) dump(n)
    dd('last')
  }
  return serving(adapters['node:http'](handler, { dump: { maxDumps: 2 } }), async (server) => {
    const { dumps } = await server.json('/')
    assert.deepEqual(
      dumps.map(({ value }) => value),
      [0, 1, 'last'],
    )
  })
})

test('isDieSignal knows the signal and nothing else', () => {
  let caught
  const handler = () => {
    try {
      dd(1)
    } catch (error) {
      caught = error
    }
  }
  return serving(adapters['node:http'](handler), async (server) => {
    await server.request('/')
    assert.equal(isDieSignal(caught), true)
    const loop = new Error('loop')
    loop.cause = loop
    for (const other of [new Error(caught.message), loop, null, undefined, 'dd', {}])
      assert.equal(isDieSignal(other), false)
  })
})

const faults = {
  'an uncaught exception': "setTimeout(() => { throw new Error('real fault') })",
  'an unhandled rejection': "Promise.reject(new Error('real fault'))",
  "a handler's own throw": "throw new Error('real fault')",
}
const server = (fault) => `
  const server = require('http').createServer(require('dumpdie/http')((req) => {
    if (req.url === '/dd') return setTimeout(() => dd(1))
    ${fault}
  })).listen(0, '127.0.0.1', async () => {
    const url = 'http://127.0.0.1:' + server.address().port
    console.log((await fetch(url + '/dd')).status)
    await fetch(url + '/fault')
  })`

for (const [name, fault] of Object.entries(faults)) {
  test(`after a dd, ${name} is still fatal`, async () => {
    const { code, stdout, stderr } = await run(['app.js'], { cwd: project({ 'app.js': server(fault) }) })
    assert.deepEqual({ code, stdout }, { code: 1, stdout: '500\n' })
    assert.match(stderr, /Error: real fault/)
  })
}

test('dumps that a crash overtakes are printed', async () => {
  const cwd = project({ 'app.js': server(`dump('last words'); ${faults['an uncaught exception']}`) })
  const { code, stderr } = await run(['app.js'], { cwd })
  assert.equal(code, 1)
  assert.match(stderr, /the process ended before the response did.*last words/s)
})

test.run()
