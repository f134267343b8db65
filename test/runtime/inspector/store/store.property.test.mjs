import assert from 'node:assert/strict'
import fc from 'fast-check'
import { property } from '../../../support/property.mjs'
import { kinds, open, storeSuite } from './places.mjs'
import { block, idsOf, record, T0 } from './records.mjs'

const awkward = fc.constantFrom(
  '\0',
  '\ud800',
  '\udfff',
  '\ufffd',
  '\n',
  '\t',
  "'",
  '"',
  '\\',
  '%',
  '%ff',
  '%00',
  '?',
  '$1',
  '😀',
  'İ',
  '\\u0000',
)
const text = fc.string({ unit: fc.oneof(awkward, fc.string({ unit: 'binary', maxLength: 2 })), minLength: 1 })

const shape = fc.record({
  route: fc.constantFrom('/a', '/b', '/c', null),
  path: fc.constantFrom('/x', '/y'),
  durationMs: fc.oneof(
    fc.nat(3),
    fc.nat(1e10).map((us) => us / 1000),
  ),
  status: fc.constantFrom(200, 500, null),
  startedAt: fc.oneof(fc.nat(5000), fc.nat(1e9)).map((ms) => T0 + ms),
})

function plainFigures(records) {
  const sorted = records.map(({ durationMs }) => durationMs).sort((a, b) => a - b)
  const at = (percent) => sorted[Math.ceil((sorted.length * percent) / 100) - 1] ?? 0
  return [sorted.length, records.filter(({ status }) => status === 500).length, at(50), at(95), at(100)]
}

const figures = ({ count, errors, p50Ms, p95Ms, maxMs }) => [count, errors, p50Ms, p95Ms, maxMs]

for (const { kind, place, skip } of kinds) {
  const test = storeSuite(`store properties on ${kind}`, { skip })

  test('any text anywhere is kept exactly, and finds its request', async () => {
    const store = open({ store: (await place()).store, maxRequests: 1 })
    let n = 0
    await property(
      [text, text, text],
      async (path, route, other) => {
        const one = record(n++, {
          path,
          route,
          method: other,
          body: other,
          blocks: [block(other, { file: path })],
        })
        store.add(one)
        assert.deepEqual(await store.get(one.id), one)
        assert.deepEqual(idsOf(await store.list({ path, route })), [one.id])
        assert.equal((await store.blocks({ name: other })).total, 1)
        await store.list({ q: other, method: other })
        assert.equal(await store.get(`x${other}`), undefined)
        const [listed] = (await store.list()).items
        const [grouped] = (await store.summary()).routes
        assert.deepEqual([grouped.method, grouped.route], [listed.method, listed.route])
      },
      // Express takes '' for a route.
      { runs: 40, examples: [['/', '', 'GET']] },
    )
  })

  test('summary and sorts agree with plain arithmetic while requests come and go', async () => {
    const store = open({ store: (await place()).store, maxRequests: 150 })
    let all = []
    let n = 0
    const range = fc.option(
      fc.record({ from: fc.nat(3000), span: fc.nat(1e9), points: fc.integer({ min: 2, max: 90 }) }),
    )
    await property(
      [fc.array(shape, { maxLength: 60, size: 'max' }), range],
      async (shapes, chosen) => {
        const added = shapes.map((fields) => record(n++, fields))
        for (const one of added) store.add(one)
        all = [...all, ...added].slice(-150)
        const query = chosen ? { from: T0 + chosen.from, to: T0 + chosen.from + chosen.span } : {}
        const within = (records, from = 0, to = Infinity) =>
          records.filter(({ startedAt }) => startedAt >= from && startedAt < to)
        const expected = within(all, query.from, query.to)
        const summary = await store.summary({ ...query, points: chosen?.points })
        assert.deepEqual(figures(summary), plainFigures(expected))
        for (const { route, path, ...found } of summary.routes) {
          const own = expected.filter((one) => one.route === route && (route || one.path === path))
          assert.deepEqual(figures(found), plainFigures(own))
        }
        for (const { at, ...found } of summary.series) {
          assert.deepEqual(figures(found), plainFigures(within(expected, at, at + summary.stepMs)))
        }
        for (const parts of [summary.routes, summary.series]) {
          assert.equal(
            parts.reduce((sum, { count }) => sum + count, 0),
            expected.length,
          )
        }
        assert.ok(summary.series.length <= (chosen?.points ?? 60))
        const items = expected.toSorted((a, b) => a.durationMs - b.durationMs).reverse()
        assert.deepEqual(
          idsOf(await store.list({ ...query, sort: 'durationMs', limit: 150 })),
          idsOf({ items }),
        )
      },
      { runs: 40 },
    )
  })

  test.run()
}
