import assert from 'node:assert/strict'
import { dd, dump } from 'dumpdie'
import dumpdie from 'dumpdie/http'
import Koa from 'koa'
import { serving, stderrOf } from '../../support/adapters.mjs'
import { suite } from '../../support/suite.mjs'

const test = suite('dumpdie/http')

const failing = {
  throw: () => assert.fail(dump('boom')),
  rejection: async () => assert.fail(dump('boom')),
}
for (const [name, handler] of Object.entries(failing)) {
  test(`a ${name} after dump is shown and logged`, async () => {
    const logged = await stderrOf(() =>
      serving(dumpdie(handler), async (server) => {
        const { dumps, error } = await server.json('/')
        assert.deepEqual([dumps[0].value, error.message], ['boom', 'boom'])
      }),
    )
    assert.match(logged, /AssertionError.*boom/)
  })
}

test("a rejection with no dump reaches the handler's caller", () => {
  const wrapped = dumpdie(async () => assert.fail('mine'))
  const outer = (req, res) => wrapped(req, res).catch((error) => res.end(error.message))
  return serving(outer, async (server) => assert.equal((await server.request('/')).text, 'mine'))
})

test('Koa logs nothing for dd', async () => {
  const app = new Koa().use(async (context) => {
    context.body = context.path === '/dd' ? dd('stopped') : dump('kept')
  })
  const noise = await stderrOf(() =>
    serving(dumpdie(app.callback()), async (server) => {
      assert.equal((await server.json('/dd')).dumps[0].value, 'stopped')
      assert.equal((await server.json('/')).dumps[0].value, 'kept')
    }),
  )
  assert.equal(noise, '')
})

test('options in the place of the handler are refused', () => {
  assert.throws(() => dumpdie({ inspector: true }), /takes the request handler first/)
})

test.run()
