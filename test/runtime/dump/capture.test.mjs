import assert from 'node:assert/strict'
import vm from 'node:vm'
import { suite } from '../../support/suite.mjs'
import { jsonOf, keysOf, lines, rootOf, rowOf, textOf } from './reading.mjs'

const test = suite('values')
const holes = (length, items) => Object.assign(new Array(length), items)
const detached = new ArrayBuffer(4)
structuredClone(detached, { transfer: [detached] })
const revoked = Proxy.revocable({}, {})
const holdingRevoked = Promise.resolve(revoked.proxy)
revoked.revoke()
const kept = { id: 1 }
const proxied = new Proxy(new Proxy(kept, {}), new Proxy({}, {}))

// Weak collections would lose these to the garbage collector.
test.after(() => [kept, proxied])

const readings = [
  [undefined, 'undefined'],
  [null, 'null'],
  [-0, '-0'],
  [Number.NaN, 'NaN'],
  [-Infinity, '-Infinity'],
  [10n, '10n'],
  [Symbol('a'), 'Symbol(a)'],
  ['a\n"b"', `'a\\n"b"'`],
  [{ a: 1, 'b-c': true, [Symbol('s')]: null }, '{ a: 1, "b-c": true, [Symbol(s)]: null }'],
  [Object.assign(Object.create(null), { a: 1 }), 'Object (null prototype) { a: 1 }'],
  [Object.create({ fallback: 1 }), '{ inherited fallback: 1 }'],
  [holes(5, { 0: 'a', 3: 'b' }), 'Array(5) [0: "a", … 2 empty, 3: "b", … 1 empty]'],
  [Object.assign([1], { total: 9 }), 'Array(1) [0: 1, total: 9]'],
  [new Map([[{ a: 1 }, 2]]), 'Map(1) { { a: 1 } => 2 }'],
  [new Set(['a', 1]), 'Set(2) ["a", 1]'],
  [new WeakMap([[kept, 'a']]), 'WeakMap(1) { { id: 1 } => "a" }'],
  [new WeakSet([kept]), lines('WeakSet(1) [', '  0: { id: 1 }', ']')],
  [new WeakRef(kept), lines('WeakRef {', '  target: { id: 1 }', '}')],
  [new Float64Array([1.5, -0]), 'Float64Array(2) [1.5, -0]'],
  [new BigInt64Array([1n]), 'BigInt64Array(1) [1n]'],
  [Buffer.from('hé'), 'Buffer(3) "hé" [104, 195, 169]'],
  [Buffer.from([0, 255]), 'Buffer(2) 00 ff [0, 255]'],
  [new DataView(new Uint8Array([1, 2, 3]).buffer, 1), 'DataView(2) 02 03 [2, 3]'],
  [new SharedArrayBuffer(1), 'SharedArrayBuffer(1) 00 [0]'],
  [detached, 'ArrayBuffer detached'],
  [new Date(0), 'Date 1970-01-01T00:00:00.000Z'],
  [new Date(Number.NaN), 'Date Invalid Date'],
  [/a\/b/giu, 'RegExp /a\\/b/giu'],
  [Object(-0), 'Number -0'],
  [Object('ab'), 'String ab'],
  [Object(2n), 'BigInt 2n'],
  [new Headers({ A: '1' }), 'Headers(1) { "a" => "1" }'],
  [new URLSearchParams('a=1&a=2'), 'URLSearchParams(2) { "a" => "1", "a" => "2" }'],
  [{ at: new URL('https://example.com/a?b=1') }, '{ at: URL https://example.com/a?b=1 }'],
  [new Blob(['abc'], { type: 'text/plain' }), 'Blob { size: 3, type: "text/plain" }'],
  [new Intl.Locale('de-DE'), 'Intl.Locale de-DE'],
  [new Intl.ListFormat('en'), 'Intl.ListFormat { locale: "en", type: "conjunction", style: "long" }'],
  [new Promise(() => {}), 'Promise pending'],
  [Promise.resolve('\'"`\\\0\ud800'), 'Promise fulfilled { value: "\'\\"`\\\\\\x00\\ud800" }'],
  [Promise.resolve(-0), 'Promise fulfilled { value: -0 }'],
  [Promise.resolve(), 'Promise fulfilled { value: undefined }'],
  [new Proxy(new Proxy({ a: 1 }, {}), {}), 'Proxy<Object> { a: 1 }'],
  [new Proxy([null], {}), 'Proxy<Array>(1) [null]'],
  [holdingRevoked, 'Promise fulfilled { value: Proxy revoked }'],
  [new WeakMap([[proxied, 1]]), 'WeakMap(1) { { id: 1 } => 1 }'],
  [revoked.proxy, 'Proxy revoked'],
  [new Map().keys(), 'Map Iterator not consumed'],
  [(function* () {})(), 'Generator not consumed'],
]
for (const [value, text] of readings) test(text, () => assert.equal(textOf(value), text))

test('a date of fake timers reads without their clock', () => {
  class ClockDate extends Date {
    static clock = { now: 0 }
  }
  const date = Object.defineProperty(new ClockDate(0), 'constructor', { value: Date })
  assert.equal(textOf(date), 'ClockDate 1970-01-01T00:00:00.000Z')
})

test('functions and classes show their signatures', () => {
  const signatures = {
    '(function add(a, b = ")", /* (c */ ...rest) {})': 'add(a, b = ")", ...rest)',
    '(async function* walk({ a, b },\n  [c],\n) {})': 'async *walk({ a, b }, [c])',
    '(x => (x))': '(x)',
    '(async (a = /[)]/) => 1)': 'async (a = /[)]/)',
    '({ ["a" + (1)](b) {} }).a1': 'a1(b)',
    '({ class(a) {} }).class': 'class(a)',
    '(class B extends Map { f = this.constructor(1); m(x) { return /}/ } constructor(a, b) {} })':
      'class B(a, b) extends Map',
    '(class {})': 'class (anonymous)',
    'Math.max': 'max(…)',
    '(function f(a) {}).bind(null)': 'bound f(…)',
  }
  for (const [source, signature] of Object.entries(signatures)) {
    assert.equal(rootOf(vm.runInNewContext(source)).summary, signature)
  }
})

class Account {
  static region = 'eu'
  #id = 7
  close(reason) {
    return [this.#id, reason]
  }
}
class User extends Account {
  static #made = 1
  name = 'Ada'
  #id = 8
  #tags = ['a'] // not #this
  get label() {
    return this.#sign() + this.#pin + User.#made
  }
  get #pin() {
    return this.#tags.length
  }
  #sign() {
    return this.#id
  }
  static find() {}
}

test('an instance shows every kind of member, and its methods apart', () => {
  const user = Object.defineProperty(new User(), 'cache', { value: 1 })
  assert.equal(
    textOf(user),
    lines(
      'User {',
      '  name: "Ada"',
      '  hidden cache: 1',
      '  #tags: Array(1) ["a"]',
      '  #pin: <getter>',
      '  inherited #id: 7',
      '  #id: 8',
      '  label: <getter>',
      '  static inherited region: "eu"',
      '  static #made: 1',
      '  inherited close(reason)',
      '  #sign()',
      '  static find()',
      '}',
    ),
  )
  assert.deepEqual(rowOf(rootOf(user).rows, '#tags').flags, ['private'])
})

test('a class shows its statics and methods', () => {
  const { rows, methods, summary } = rootOf(User)
  assert.equal(summary, 'class User extends Account')
  assert.deepEqual(keysOf(rows), ['region', '#made'])
  assert.deepEqual(keysOf(methods), ['find', 'close'])
})

test('each of many instances has its own private values', () => {
  class Row {
    #n // and #none
    constructor(n) {
      this.#n = n
    }
    n() {
      return this.#n
    }
  }
  const rows = [Object.create(Row.prototype), ...Array.from({ length: 999 }, (_, n) => new Row(n))]
  const shown = jsonOf(rows, { maxItems: 1000 })
  assert.deepEqual(shown, [
    { $type: 'Row' },
    ...rows.slice(1).map((row) => ({ $type: 'Row', '#n': row.n() })),
  ])
  assert.deepEqual(rootOf(rows).rows[50].value.methods, [{ gap: 'more', count: 1 }])
  assert.equal(Symbol.for('dumpdie.bridge') in globalThis, false)
})

test('an error shows its message, fields, cause and stack', () => {
  const error = Object.assign(new TypeError('outer', { cause: new AggregateError([1], 'inner') }), {
    code: 'E',
  })
  const shown = jsonOf(error)
  assert.deepEqual(Object.keys(shown), ['$type', '$summary', 'message', 'cause', 'code', 'stack'])
  assert.equal(shown.stack, error.stack)
  assert.deepEqual([shown.$type, shown.cause.$summary, shown.cause.errors], ['TypeError', 'inner', [1]])
  assert.equal(jsonOf(AbortSignal.abort()).reason.name, 'AbortError')
})

test("Node's own errors show their code, and no bookkeeping", () => {
  assert.throws(
    () => Buffer.alloc('a'),
    (error) => {
      const shown = jsonOf(error)
      assert.deepEqual([shown.$type, shown.code, shown.stack], ['TypeError', error.code, error.stack])
      assert.deepEqual(Object.keys(shown).sort(), ['$summary', '$type', 'code', 'message', 'stack'])
      return true
    },
  )
})

test('values from another realm read as ours do', () => {
  const source = `({ a: [1], m: new Map([[1, 2]]), s: new Set([1]), d: new Date(0), r: /a/g, t: new Uint8Array(1),
    p: Promise.resolve(1), x: new Proxy({}, {}), i: new (class A { #b = 1 })(), n: Object(1) })`
  assert.equal(textOf(vm.runInNewContext(source)), textOf(vm.runInThisContext(source)))
  assert.equal(rootOf(vm.runInNewContext('new RangeError("a")')).kind, 'error')
})

test('cycles and repeats are told apart', () => {
  const shared = { n: 1 }
  const value = { a: shared, b: shared }
  value.self = value
  assert.equal(
    textOf(value),
    lines('&2 {', '  a: &1 { n: 1 }', '  b: Object (same as &1)', '  self: Object (circular &2)', '}'),
  )
})

test('an object is shown where it is nearest to the top', () => {
  const shared = { n: 1 }
  const { rows } = rootOf({ deep: { at: shared }, near: shared }, { maxDepth: 2 })
  assert.deepEqual(rows[1].value.rows, [{ key: 'n', value: 1 }])
  assert.equal(rows[0].value.rows[0].value.kind, 'ref')
})

test('runGetters shows results, and a throw as a row', () => {
  const value = {
    get good() {
      return [1]
    },
    get bad() {
      throw new RangeError('no')
    },
    set only(_) {},
  }
  assert.deepEqual(jsonOf(value, { runGetters: true }), {
    good: [1],
    bad: { $note: 'threw RangeError: no' },
    only: { $note: 'setter only' },
  })
  const user = jsonOf(new User(), { runGetters: true })
  assert.deepEqual([user.label, user['#pin']], [10, 1])
})

test('what the app adds to an object of the web platform is shown', () => {
  const values = [
    new DOMException('late', 'TimeoutError'),
    new URLSearchParams(),
    new Headers(),
    new FormData(),
  ]
  for (const value of values) {
    assert.equal(jsonOf(Object.assign(value, { status: 504 })).status, 504, value.constructor.name)
  }
})

test.run()
