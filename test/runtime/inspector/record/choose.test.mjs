import assert from 'node:assert/strict'
import { recordQuery } from 'dumpdie'
import { dumpdie } from 'dumpdie/http'
import { nextId } from '../../../../dist/runtime/inspector/record/ids.js'
import { adapters, stderrOf } from '../../../support/adapters.mjs'
import { suite } from '../../../support/suite.mjs'
import { inspecting, recordOf, withInspector } from './inspecting.mjs'

const test = suite('choosing requests')

/** Those of `paths` that were recorded. Each must be answered by the app either way. */
const recordedAmong = (inspector, paths, adapter = 'node:http') =>
  inspecting(
    adapters[adapter]((_req, res) => res.end('app'), withInspector(inspector)),
    async (server) => {
      const recorded = []
      for (const path of paths) {
        const { text, headers } = await server.request(path)
        assert.equal(text, 'app')
        if (headers['x-dumpdie-id']) recorded.push(path)
      }
      return recorded
    },
  )

test('ignorePaths takes folders and patterns', async () => {
  const paths = ['/', '/health', '/health/db?x', '/healthy', '/a.png', '/a.png', '/b?file=a.png']
  const recorded = await recordedAmong({ ignorePaths: ['/', '/health', /\.png$/g] }, paths)
  assert.deepEqual(recorded, ['/healthy', '/b?file=a.png'])
})

test('percent records that share', async () => {
  const paths = Array(100).fill('/')
  assert.deepEqual(await recordedAmong({ percent: 0 }, paths.slice(80)), [])
  const { length } = await recordedAmong({ percent: 50 }, paths)
  assert.ok(length > 15 && length < 85, `${length} of 100`)
})

test("filter gets the framework's request", async () => {
  for (const adapter of ['Express 4', 'Express 5', 'Fastify']) {
    assert.deepEqual(await recordedAmong({ filter: (req) => req.query.keep }, ['/', '/?keep=1'], adapter), [
      '/?keep=1',
    ])
  }
})

test('a filter that throws or is async fails no request, and is reported', async () => {
  const said = await stderrOf(async () => {
    assert.deepEqual(await recordedAmong({ filter: (req) => req.no.such }, ['/']), [])
    assert.deepEqual(await recordedAmong({ filter: async (req) => req.no.such }, ['/']), [])
  })
  assert.match(said, /filter threw.*such/)
  assert.match(said, /filter returned a promise/)
})

test('ignoreQueries leaves queries out, and maxQueries counts the rest', async () => {
  const handler = (_req, res) => {
    for (const sql of ['BEGIN', 'select * from sessions', 'select 1', 'select 2'])
      recordQuery({ sql, durationMs: 2 })
    res.end()
  }
  const ignoring = await recordOf(handler, { inspector: { ignoreQueries: [/^begin/i, 'sessions'] } })
  assert.deepEqual(
    [ignoring.queries.map(({ sql }) => sql), ignoring.queryCount, ignoring.queryMs],
    [['select 1', 'select 2'], 2, 4],
  )
  const capped = await recordOf(handler, { inspector: { maxQueries: 1 } })
  assert.deepEqual(
    [capped.queries.length, capped.queryCount, capped.omitted.queries, capped.queryMs],
    [1, 4, 3, 8],
  )
  const both = await recordOf(handler, { inspector: { maxQueries: 1, ignoreQueries: ['BEGIN', 'select 1'] } })
  assert.deepEqual(
    [both.queries.map(({ sql }) => sql), both.queryCount, both.omitted.queries, both.queryMs],
    [['select * from sessions'], 2, 1, 4],
  )
})

test('path moves the inspector', async () => {
  for (const makeApp of Object.values(adapters)) {
    const app = makeApp((_req, res) => res.end('app'), withInspector({ path: '/debug/ui/' }))
    const record = await inspecting(app, (server) => server.recorded('/_dumpdie'), { base: '/debug/ui' })
    assert.equal(record.reply.text, 'app')
  }
})

test('a bad option is named at start-up', () => {
  const start = (inspector) => () => dumpdie(() => {}, { inspector })
  assert.throws(start({ percent: 101 }), /"inspector.percent" must be a number from 0 to 100/)
  assert.throws(start({ path: '/' }), /"inspector.path" must be a path/)
  assert.throws(start({ sensitiveKey: [] }), /Did you mean "inspector.sensitiveKeys"/)
})

test('ids sort by time, also when the clock steps back', () => {
  const now = Date.now()
  const ids = [now, now, now + 1, now - 5000, ...Array(2000).fill(now + 2), now + 36 ** 3].map((time) =>
    nextId(time),
  )
  assert.deepEqual([...new Set(ids)].sort(), ids)
})

test.run()
