import assert from 'node:assert/strict'
import { renderJson } from '../../../dist/runtime/render/json.js'
import { suite } from '../../support/suite.mjs'
import { dumpOf, jsonOf } from '../dump/reading.mjs'

const test = suite('JSON replies')
const site = { name: 'user', file: 'a.js', line: 3, column: 5 }
const dumps = [dumpOf({ id: 1 }, {}, site)]

test('a reply holds the dumps, and only what else there is to say', () => {
  const reply = (more) => JSON.parse(renderJson({ dumps, dropped: 0, died: false, ...more }))
  assert.deepEqual(reply(), { dumps: [{ ...site, value: { id: 1 } }], died: false })
  const error = { name: 'Error', message: 'a', stack: 'Error: a' }
  const more = { died: true, dropped: 2, response: { status: 302, location: '/b' } }
  assert.deepEqual(reply({ ...more, error: { ...error, frames: [] } }), { ...reply(), ...more, error })
})

test('what JSON cannot carry has a form of its own', () => {
  const forms = [
    [undefined, { $type: 'undefined' }],
    [-0, { $type: 'number', $value: '-0' }],
    [10n, { $type: 'bigint', $value: '10n' }],
    [Symbol('a'), { $type: 'symbol', $value: 'Symbol(a)' }],
    ['abcdef', { $type: 'string', $value: 'abcd', $more: 2 }],
    [new Date(0), '1970-01-01T00:00:00.000Z'],
    [new URL('https://example.com/'), 'https://example.com/'],
    [new Map([[1, 2]]), { $type: 'Map', $entries: [[1, 2]] }],
    [new Set(), { $type: 'Set', $items: [] }],
    [Object.assign([1], { a: 2 }), { $type: 'Array', $items: [1], a: 2 }],
    [Object.assign([], { 2: 1 }), [{ $empty: 2 }, 1]],
    [Math.random, { $type: 'Function', $summary: 'random()' }],
  ]
  for (const [value, form] of forms) assert.deepEqual(jsonOf(value, { maxString: 4 }), form)
})

test('no key is lost or mistaken for ours', () => {
  const value = { $type: 1, $$type: 2, $gt: 3, [Symbol('a')]: 4, [Symbol('a')]: 5 }
  assert.deepEqual(jsonOf(value), { $$type: 1, $$$type: 2, $gt: 3, 'Symbol(a)': 4, 'Symbol(a) (2)': 5 })
  assert.equal(JSON.stringify(jsonOf(JSON.parse('{"__proto__":{"a":1}}'))), '{"__proto__":{"a":1}}')
})

test('a repeat reads as its data, and a cycle is marked', () => {
  const [a, b] = [{}, {}]
  a.b = b
  b.a = a
  const circular = { $circular: 'Object' }
  assert.deepEqual(jsonOf([a, b, a]), [
    { b: { a: circular } },
    { a: { b: circular } },
    { b: { a: circular } },
  ])
})

test('repeats that would grow without end are bounded', () => {
  let pair = ['x'.repeat(1000)]
  for (let level = 0; level < 60; level++) pair = [pair, pair]
  const json = JSON.stringify(jsonOf(pair, { maxDepth: 100 }))
  assert.ok(json.length < 2e6)
  assert.match(json, /"\$repeated":"Array"/)
})

test.run()
