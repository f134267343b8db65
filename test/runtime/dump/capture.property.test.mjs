import assert from 'node:assert/strict'
import { stripVTControlCharacters } from 'node:util'
import fc from 'fast-check'
import { renderJson } from '../../../dist/runtime/render/json.js'
import { renderText } from '../../../dist/runtime/render/text.js'
import { property } from '../../support/property.mjs'
import { suite } from '../../support/suite.mjs'
import { dumpOf, jsonOf, rootOf, snapshotOf } from './reading.mjs'

const test = suite('snapshots, for any value')
const unlimited = { maxDepth: Infinity, maxItems: Infinity, maxString: Infinity, maxValues: Infinity }
const text = fc.string({
  unit: fc.oneof(fc.constantFrom(...'\x1b\x9b\r\n\u202e"\'`\\<>'), fc.nat(0xffff).map(String.fromCharCode)),
})
const anything = fc.anything({
  ...{ key: text, maxDepth: 4, withBigInt: true, withBoxedValues: true, withDate: true, withMap: true },
  ...{
    withSet: true,
    withNullPrototype: true,
    withSparseArray: true,
    withTypedArray: true,
    stringUnit: 'binary',
  },
})
const links = fc.array(fc.tuple(fc.nat(5), fc.nat(5)), { maxLength: 14 })
const graph = fc.tuple(fc.array(anything, { minLength: 6, maxLength: 6 }), links).map(([values, pairs]) => {
  const nodes = values.map((value) => ({ value, links: [] }))
  for (const [from, to] of pairs) nodes[from].links.push(nodes[to])
  return nodes[0]
})
const limits = fc.record({
  ...{ maxDepth: fc.nat(8), maxItems: fc.nat(6), maxString: fc.nat(8) },
  ...{ maxValues: fc.integer({ min: 1, max: 80 }), maskSecrets: fc.boolean() },
})

function* everyValue(value, depth = 0) {
  yield [value, depth]
  for (const row of value?.rows ?? []) {
    if (row.gap) continue
    if (row.key?.type) yield* everyValue(row.key, depth + 1)
    yield* everyValue(row.value, depth + 1)
  }
}

test('a snapshot is plain JSON, keeps to its limits, and accounts for every item', () =>
  property([graph, limits], (value, options) => {
    const snapshot = snapshotOf(value, options)
    assert.deepEqual(JSON.parse(JSON.stringify(snapshot)), snapshot)
    const all = [...everyValue(snapshot.root)]
    const ids = all.flatMap(([node]) => (node?.id && node.kind !== 'ref' ? [node.id] : []))
    assert.equal(new Set(ids).size, ids.length)
    assert.ok(all.flatMap(([node]) => node?.rows ?? []).filter((row) => !row.gap).length < options.maxValues)
    for (const [node, depth] of all) {
      assert.ok(depth <= options.maxDepth)
      if (node?.kind === 'ref') assert.ok(ids.includes(node.id))
      if (node?.size && !node.cut)
        assert.equal(
          node.rows.reduce((sum, row) => sum + (row.count ?? 1), 0),
          node.size,
        )
    }
  }))

test('JSON data comes back as it is', () =>
  property([fc.json()], (json) => {
    const data = JSON.parse(JSON.stringify(JSON.parse(json)))
    fc.pre(!json.includes('"$'))
    assert.deepEqual(jsonOf(data, unlimited), data)
  }))

test('a primitive reads the same inside a promise as outside', () =>
  property([fc.oneof(text, fc.double(), fc.bigInt(), fc.boolean(), fc.string())], (value) => {
    assert.deepEqual(rootOf(Promise.resolve(value)).rows[0].value, rootOf(value))
  }))

test('indexRange is slice', () =>
  property(
    [fc.array(fc.nat()), fc.integer({ min: -15, max: 15 }), fc.integer({ min: -15, max: 15 })],
    (items, a, b) => {
      const shown = jsonOf(items, { indexRange: [a, b], maxItems: 1 }).filter(Number.isInteger)
      assert.deepEqual(shown, [...items.slice(a, b), ...items.slice(b, a)])
    },
  ))

test('terminal output holds no control character but our own, and colour changes nothing else', () =>
  property([graph, limits, text], (value, options, hostile) => {
    const named = Object.defineProperty(class {}, 'name', { value: hostile })
    const extras = [new named(), named, new Error(hostile), Symbol(hostile), hostile.repeat(20)]
    const report = {
      dumps: [dumpOf(value, options, { name: hostile, file: hostile, line: 1 }), dumpOf(extras)],
      ...{ dropped: 1, died: true, request: { method: hostile, url: hostile } },
      response: { status: 302, location: hostile },
      error: { name: hostile, message: hostile, stack: `\n    at ${hostile}`, frames: [] },
    }
    const plain = renderText(report, { color: false })
    assert.doesNotMatch(plain.replaceAll('\n', ''), /[\p{Cc}\p{Cs}\u202a-\u202e]/u)
    assert.equal(stripVTControlCharacters(renderText(report, { color: true })), plain)
    assert.equal(JSON.parse(renderJson(report)).dumps[0].name, hostile)
  }))

test('a date reads as toISOString gives it', () => {
  const edges = fc
    .constantFrom(-8.64e15, 8.64e15, 8.64e15 - 1, -1, 0, 86_399_999)
    .map((time) => new Date(time))
  return property(
    [fc.oneof(fc.date({ noInvalidDate: true }), edges)],
    (date) => {
      assert.equal(snapshotOf(date).root.summary, date.toISOString())
    },
    { runs: 2000 },
  )
})

test.run()
