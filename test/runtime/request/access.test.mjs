import assert from 'node:assert/strict'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import cors from 'cors'
import { dd, dump } from 'dumpdie'
import dumpdie from 'dumpdie/express'
import { dumpdie as plugin } from 'dumpdie/fastify'
import fastify from 'fastify'
import { adapters, expresses, inEnvironment, serving, stderrOf } from '../../support/adapters.mjs'
import { project } from '../../support/project.mjs'
import { suite } from '../../support/suite.mjs'

const test = suite('access')
const API = '/_dumpdie/api/requests'
const inspector = () => ({ store: join(project(), 'data.db') })
const dumping = (_req, res) => res.end(dd(dump('mine')))
const basic = (pair) => `Basic ${Buffer.from(pair).toString('base64')}`

for (const [name, make] of Object.entries(adapters)) {
  for (const environment of ['production', 'staging']) {
    test(`${name}: in ${environment} the calls only hand back their value`, () =>
      inEnvironment(environment, async () => {
        const printed = await stderrOf(() =>
          serving(make(dumping, { inspector: inspector(), profiler: true }), async (server) => {
            for (const path of ['/', '/?profile', API])
              assert.equal((await server.request(path)).text, 'mine')
          }),
        )
        assert.equal(printed, '')
      }))
  }

  test(`${name}: a disabled adapter stays so beside an enabled one`, () => {
    const off = make(dumping, { enabled: false })
    return serving(off, async (server) => {
      dumpdie()
      assert.equal((await server.request('/')).text, 'mine')
    })
  })

  test(`${name}: in production only authorised requests dump`, () =>
    inEnvironment('production', () => {
      const authorize = async (req) => sleep(1, req.headers['x-role'] === 'admin')
      return serving(make(dumping, { enabled: true, token: 'pä:ss', authorize }), async (server) => {
        const status = async (headers) => (await server.request('/', { headers })).status
        assert.equal(await status({}), 200)
        assert.equal(await status({ authorization: 'Bearer wrong' }), 200)
        assert.equal(await status({ authorization: basic('anyone:pä:ss') }), 500)
        assert.equal(await status({ 'x-role': 'admin' }), 500)
        assert.equal(dd('outside'), 'outside')
      })
    }))

  test(`${name}: the inspector answers only the developer's own requests`, () =>
    serving(make(dumping, { inspector: inspector() }), async (server) => {
      for (const host of ['localhost:3000', 'shop.localhost', '127.0.0.1', '[::1]:80']) {
        assert.equal((await server.request(API, { headers: { host } })).status, 200, host)
      }
      const foreign = [
        { host: 'example.test' },
        { host: 'localhost.example.test' },
        { host: '127.0.0.1.example.test' },
        { 'x-forwarded-for': '127.0.0.1' },
        { forwarded: 'for=unknown' },
      ]
      for (const headers of foreign) {
        const { status, text } = await server.request(API, { headers })
        assert.equal(status, 403)
        assert.match(text, /Docker.*token/s)
        assert.equal((await server.request('/', { headers })).status, 500)
      }
    }))

  test(`${name}: with a token, even a local request needs it`, () =>
    serving(make(dumping, { inspector: inspector(), token: 'secret' }), async (server) => {
      const refused = await server.request(API)
      assert.equal(refused.status, 401)
      assert.match(refused.headers['www-authenticate'], /^Basic /)
      const headers = { authorization: 'bearer secret', host: 'example.test' }
      assert.equal((await server.request(API, { headers })).status, 200)
    }))
}

test('a peer that is not loopback is refused', async () => {
  const app = fastify().register(plugin, { inspector: inspector() })
  // `inject` opens no connection: the address is only what the mock socket reports.
  const { statusCode, body } = await app.inject({ url: API, remoteAddress: '192.0.2.1' })
  assert.equal(statusCode, 403)
  assert.match(body, /not come from a loopback address/)
})

test('an authorize that throws refuses, and the app is unharmed', () =>
  inEnvironment('production', async () => {
    const options = { enabled: true, authorize: (req) => req.user.admin, inspector: inspector() }
    const printed = await stderrOf(() =>
      serving(adapters['node:http'](dumping, options), async (server) => {
        assert.equal((await server.request('/')).text, 'mine')
        assert.equal((await server.request(API)).status, 403)
      }),
    )
    assert.match(printed, /`authorize` threw/)
  }))

test("the app's CORS policy does not open the inspector to other sites", () => {
  const app = expresses['Express 5']().use(cors(), dumpdie({ inspector: inspector() }))
  return serving(app, async (server) => {
    const { status, headers } = await server.request(API, { headers: { origin: 'http://example.test' } })
    assert.deepEqual([status, headers['access-control-allow-origin']], [200, undefined])
  })
})

test('enabled in production with no way to tell who may look, it refuses to start', () =>
  inEnvironment('production', () =>
    assert.throws(() => dumpdie({ enabled: true }), /needs `authorize` or `token`/),
  ))

test.run()
