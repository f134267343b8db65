import assert from 'node:assert/strict'
import { once } from 'node:events'
import http from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { profile } from 'dumpdie'
import { adapters } from '../../../support/adapters.mjs'
import { listen, request } from '../../../support/server.mjs'
import { suite } from '../../../support/suite.mjs'
import { inspecting, MASK, post, readAll, recordOf, withInspector } from './inspecting.mjs'

const test = suite('outgoing calls')
let upstream

test.before(async () => {
  upstream = await listen(async (req, res) => {
    await readAll(req)
    if (req.url === '/never') return
    if (req.url === '/moved') return res.writeHead(302, { location: '/here?token=t0ps3cret' }).end()
    res.writeHead(202, { 'set-cookie': ['sid=1', 'b=2'], 'x-url': req.url.split('?')[0] }).write('a')
    await sleep(req.url.startsWith('/slow') ? 30 : 0)
    return req.url === '/slow-broken' ? res.destroy() : res.end('b')
  })
})
test.after(() => upstream.close())

const clients = {
  fetch: async (url, headers) => (await fetch(url, { headers })).text(),
  http: (url, headers, agent) => request(url, { headers, agent }),
}

const during = (work, options) =>
  recordOf(async (_req, res) => {
    await work()
    res.end()
  }, options)

for (const [name, call] of Object.entries(clients)) {
  test(`${name}: a call is kept masked, timed to the end of its body, in its block`, async () => {
    const headers = { authorization: 'Bearer abc', 'X-Trace': '1' }
    const { outgoing } = await during(() =>
      profile('ask', () => call(`${upstream.url}/slow?api_key=k&q=1`, headers)),
    )
    const [{ method, url, status, error, block, durationMs, requestHeaders, responseHeaders }] = outgoing
    assert.deepEqual([outgoing.length, method, status, error, block], [1, 'GET', 202, null, 0])
    assert.equal(url, `${upstream.url}/slow?api_key=${MASK}&q=1`)
    assert.deepEqual([requestHeaders.authorization, requestHeaders['x-trace']], [MASK, '1'])
    assert.deepEqual(responseHeaders['set-cookie'], [`sid=${MASK}`, `b=${MASK}`])
    assert.ok(durationMs >= 25, `${durationMs} ms`)
  })

  test(`${name}: a body that breaks off, and a call that never ends`, async () => {
    const { outgoing } = await during(async () => {
      call(`${upstream.url}/never`).catch(() => {})
      await assert.rejects(call(`${upstream.url}/slow-broken`))
    })
    const [never, broken] = ['/never', '/slow-broken'].map((path) =>
      outgoing.find(({ url }) => url.endsWith(path)),
    )
    assert.deepEqual([never.unfinished, never.status, broken.status], [true, null, 202])
    assert.match(broken.error, /aborted|closed/)
  })

  test(`${name}: a connection that is cut has its error`, async () => {
    const cutting = await listen((req) => req.socket.destroy())
    const { outgoing } = await during(() => assert.rejects(call(cutting.url)))
    await cutting.close()
    assert.equal(outgoing[0].status, null)
    assert.match(outgoing[0].error, /hang up|closed|ECONNRESET/)
  })

  test(`${name}: 40 requests on shared sockets each keep their own calls`, async () => {
    const agent = new http.Agent({ keepAlive: true, maxSockets: 2 })
    const handler = async (req, res) => {
      for (const step of [1, 2]) await call(`${upstream.url}${req.url}/${step}`, {}, agent)
      res.end()
    }
    await inspecting(adapters['Express 5'](handler, withInspector()), async (server) => {
      const paths = Array.from({ length: 40 }, (_, index) => `/n${index}`)
      for (const { path, outgoing } of await Promise.all(paths.map((path) => server.recorded(path)))) {
        assert.deepEqual(
          outgoing.map(({ url, responseHeaders }) => [url, responseHeaders['x-url']]),
          [1, 2].map((step) => [`${upstream.url}${path}/${step}`, `${path}/${step}`]),
        )
      }
    })
    agent.destroy()
  })
}

test('each hop of a redirect is a call', async () => {
  const record = await during(() => clients.fetch(`${upstream.url}/moved`))
  assert.deepEqual(
    record.outgoing.map(({ status }) => status),
    [302, 202],
  )
  assert.doesNotMatch(JSON.stringify(record), /t0ps3cret/)
})

test('a request that is piped onward is a call', async () => {
  const proxy = async (req, res) => {
    const [response] = await once(
      req.pipe(http.request(`${upstream.url}/piped`, { method: 'POST' })),
      'response',
    )
    response.pipe(res)
  }
  const { outgoing, reply } = await recordOf(proxy, post('text/plain', 'x'.repeat(500_000)))
  assert.deepEqual([reply.text, outgoing.length, outgoing[0].method], ['ab', 1, 'POST'])
})

test("a URL's credentials are not stored, even with no sensitive keys", async () => {
  const url = upstream.url.replace('//', '//me:letmein@')
  const record = await during(() => clients.http(url), { inspector: { sensitiveKeys: [] } })
  assert.deepEqual(
    [record.outgoing[0].url, record.outgoing[0].requestHeaders.authorization],
    [`${upstream.url}/`, MASK],
  )
})

test.run()
