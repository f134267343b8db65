import assert from 'node:assert/strict'
import { suite } from '../../support/suite.mjs'
import { jsonOf, rootOf, snapshotOf, textOf } from './reading.mjs'

const test = suite('limits')
const upTo = (length) => Array.from({ length }, (_, index) => index)
const outline = (value, options) =>
  rootOf(value, options).rows.map((row) => row.key ?? `${row.count} ${row.gap}`)

test('maxDepth, maxItems and maxString each say how much they cut', () => {
  assert.equal(
    textOf({ a: { b: 1, c: 2 }, e: [] }, { maxDepth: 1 }),
    '{ a: Object {… 2 more (maxDepth)}, e: Array(0) [] }',
  )
  assert.equal(textOf([1, 2], { maxDepth: 0 }), 'Array(2) [… 2 more (maxDepth)]')
  assert.equal(textOf(upTo(5), { maxItems: 2 }), 'Array(5) [0, 1, … 3 more]')
  assert.equal(textOf({ a: 1, b: 2 }, { maxItems: 1 }), '{ a: 1, … 1 more }')
  assert.equal(textOf({ long: 'abcdef' }, { maxString: 2 }), '{ long: "ab"… 4 more characters }')
  assert.equal(
    textOf(Promise.resolve('abcdef'), { maxString: 2 }),
    'Promise fulfilled { value: "ab"… 4 more characters }',
  )
  assert.deepEqual(rootOf('a😀', { maxString: 2 }), { kind: 'string', text: 'a', length: 3 })
})

test('indexRange keeps the original indices', () => {
  const at = (indexRange) => outline(upTo(100), { indexRange, maxItems: 2 })
  assert.deepEqual(at(18), ['18 before', 18, 19, '80 more'])
  assert.deepEqual(at([18, 21]), ['18 before', 18, 19, 20, '79 more'])
  assert.deepEqual(at([21, 18]), at([18, 21]))
  assert.deepEqual(at(-1), ['99 before', 99])
  assert.deepEqual(at([-2, 500]), ['98 before', 98, 99])
  assert.deepEqual(at([-500, 1]), [0, '99 more'])
  assert.deepEqual(at(500), ['100 before'])
  assert.deepEqual(at([5, 5]), ['5 before', '95 more'])
})

test("indexRange applies to any root's own items, and to nothing below", () => {
  const options = { indexRange: [1, 2] }
  for (const value of [new Set('abc'), new Uint8Array(3), new Map(upTo(3).entries())]) {
    assert.deepEqual(outline(value, options), ['1 before', 1, '1 more'])
  }
  assert.deepEqual(jsonOf({ a: 1, b: [1, 2, 3], c: 3 }, options), { $before: 1, b: [1, 2, 3], $more: 1 })
})

test('maxValues cuts the lowest levels first', () => {
  assert.deepEqual(jsonOf({ a: { x: { deep: 1 } }, b: { y: 1, z: 2 }, c: 3 }, { maxValues: 6 }), {
    a: { x: { $type: 'Object', $cut: 'maxValues', $size: 1 } },
    b: { y: 1, $more: 1 },
    c: 3,
  })
})

test('huge collections give small snapshots', () => {
  assert.deepEqual(outline(Object.assign(new Array(1e7).fill(0), { total: 1 }), { maxItems: 1 }), [
    0,
    '9999999 more',
    'total',
  ])
  assert.deepEqual(outline(Buffer.alloc(1e7), { maxItems: 1 }), [0, '9999999 more'])
  assert.deepEqual(outline(new Set(upTo(1e5)), { indexRange: -1 }), ['99999 before', 99_999])
  assert.deepEqual(outline(Object.assign([], { 5: 1, 4000000000: 2 })), [
    '5 empty',
    5,
    '3999999994 empty',
    4e9,
  ])
  assert.deepEqual(outline(new Array(1e5).fill(1, 5000), { maxItems: 2 }), ['5000 empty', 5000, '94999 more'])
})

test('a list 100,000 deep ends at 200 levels, whatever maxDepth says', () => {
  let list = null
  for (let index = 0; index < 100_000; index++) list = { next: list }
  const options = { maxDepth: Infinity, maxValues: Infinity }
  assert.equal(textOf(list, options).match(/next:/g).length, 200)
  assert.match(JSON.stringify(jsonOf(list, options)), /"\$cut":"maxDepth"/)
})

test('long strings, keys, messages and BigInts are bounded', () => {
  const long = 'x'.repeat(1e6)
  const size = (value) => JSON.stringify(snapshotOf(value)).length
  assert.ok(size(upTo(100).map(() => new Array(100).fill(long))) < 5e6)
  assert.ok(size({ [long]: Symbol(long) }) < 3000)
  assert.match(rootOf(new Error(long)).summary, /^x{1000}… 999000 more characters$/)
  assert.equal(textOf(-(0xabn << 1_000_000n)), '-0xab00000000000000…n (1000008 bits)')
  assert.equal(rootOf(long, { maxString: Infinity }), long)
})

test.run()
