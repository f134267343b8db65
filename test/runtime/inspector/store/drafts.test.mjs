// A request is masked on the store's thread or on the app's, and nobody who reads it can tell which.
import assert from 'node:assert/strict'
import { join } from 'node:path'
import { dump } from 'dumpdie'
import { openStore } from '../../../../dist/runtime/inspector/store/index.js'
import { adapters } from '../../../support/adapters.mjs'
import { project } from '../../../support/project.mjs'
import { suite } from '../../../support/suite.mjs'
import { inspecting, MASK, post, readAll, withInspector } from '../record/inspecting.mjs'
import { range } from './records.mjs'

const test = suite('drafts')

async function echo(req, res) {
  const body = await readAll(req)
  res.setHeader('content-type', 'application/json')
  res.setHeader('set-cookie', ['sid=abc123def', 'theme=dark'])
  if (req.url.includes('dump')) dump({ pin: 1, word: 'hunter2-secret', when: new Date(0), nothing: NaN })
  res.end(body)
}

/** Serves `echo`. `taken` tells, for each request, whether the store's thread got its draft. */
function recording(inspector, use) {
  const options = withInspector({ store: join(project(), 'data.db'), ...inspector })
  const store = openStore(options.inspector)
  const { addDraft } = store
  const spy = { taken: [], refuse: false, store }
  store.addDraft = (...args) => {
    spy.taken.push(!spy.refuse && addDraft(...args))
    return spy.taken.at(-1)
  }
  return inspecting(adapters['node:http'](echo, options), (server) => use(server, spy))
}

test('both threads make the same record', () =>
  recording({}, async (server, spy) => {
    const body = JSON.stringify({ password: 'hunter2-secret', again: 'hunter2-secret', text: 'é\0😀' })
    const request = post('application/json', body, { cookie: 'sid=abc123def', accept: 'text/plain' })
    for (const path of ['/?token=t0ps3cret&a=1', '/dump']) {
      const records = []
      for (spy.refuse of [false, true]) {
        const { id, startedAt, durationMs, overhead, ...record } = await server.recorded(path, request)
        records.push(JSON.stringify(record).replaceAll(id, 'ID'))
      }
      assert.equal(records[0], records[1])
      assert.doesNotMatch(records[0], /hunter2|abc123def|t0ps3cret/)
      assert.equal(JSON.parse(JSON.parse(records[0]).request.body).again, MASK)
    }
    assert.deepEqual(spy.taken, [true, false, true, false])
  }))

test("a draft too large for the thread is stored by the app's, and the order of arrival holds", () =>
  recording({ maxRequestBody: 6e6, maxResponseBody: 6e6 }, async (server, { taken, store }) => {
    const large = JSON.stringify('x'.repeat(5e6))
    for (const n of range(0, 6))
      await server.request(`/${n}`, post('application/json', n === 3 ? large : '1'))
    assert.equal((await server.recordsOf('/3'))[0].response.body.length, large.length)
    assert.deepEqual(taken.slice(0, 4), [true, true, true, false])
    assert.deepEqual(await store.gc(4), { deleted: 2, kept: 4 })
    assert.deepEqual((await store.list()).items.map(({ path }) => path).sort(), ['/2', '/3', '/4', '/5'])
    const { queued, dropped } = await store.health()
    assert.deepEqual({ queued, dropped }, { queued: 0, dropped: 0 })
  }))

test('room for drafts comes back as they are stored', () =>
  recording({ maxRequestBody: 2e6, maxResponseBody: 2e6 }, async (server, { taken }) => {
    const request = post('application/json', JSON.stringify('x'.repeat(1e6)))
    for (const _ of range(0, 8)) await server.recorded('/', request)
    assert.deepEqual(taken, Array(8).fill(true))
  }))

test('apps that share a store keep their own secret keys', () => {
  const serve = (sensitiveKeys, use) =>
    inspecting(adapters['node:http'](echo, withInspector({ sensitiveKeys })), use)
  const request = post('application/json', '{"one":1,"two":2}', { 'x-one': 'a', 'x-two': 'b' })
  return serve(['one'], (first) =>
    serve(['two'], async (second) => {
      const replies = []
      for (const server of [first, second, first]) replies.push(await server.request('/', request))
      const seen = []
      for (const { headers } of replies) {
        const { body, headers: sent } = (await first.stored(headers['x-dumpdie-id'])).request
        seen.push([JSON.parse(body), sent['x-one'], sent['x-two']])
      }
      const ofFirst = [{ one: MASK, two: 2 }, MASK, 'b']
      assert.deepEqual(seen, [ofFirst, [{ one: 1, two: MASK }, 'a', MASK], ofFirst])
    }),
  )
})

test.run()
