import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { Readable } from 'node:stream'
import { needs, nodeBinary } from '../../support/needs.mjs'
import { suite } from '../../support/suite.mjs'
import { jsonOf, lines, textOf } from './reading.mjs'

const test = suite('dumping is harmless')
const HOOKS = [
  ...['toString', 'toJSON', 'valueOf', 'then', 'name', 'message', 'splice', 'size', 'byteLength', 'flags'],
  ...['global', 'source', 'entries', 'values', 'toISOString', 'getTime', 'href', 'raw', 'dataValues'],
  ...[Symbol.toStringTag, Symbol.iterator, Symbol.toPrimitive, Symbol.for('nodejs.util.inspect.custom')],
]
const KINDS = [
  () => ({}),
  () => new (class A {})(),
  () => [1],
  () => new Array(2000).fill(0),
  () => new Map([[1, 2]]),
  () => new Set([1]),
  () => new WeakSet(),
  () => new Uint8Array(2000),
  () => new ArrayBuffer(2),
  () => new Date(),
  () => /a/g,
  () => new Error('a'),
  () => Promise.resolve(1),
  () => new URL('https://example.com/'),
  () => new Headers({ a: '1' }),
  () => Object('a'),
  () => () => {},
  () => class {},
]
class Holder {
  #held
  constructor(held) {
    this.#held = held
  }
  held() {
    return this.#held
  }
}

const everywhere = (value) => [
  value,
  new Holder(value),
  new Proxy(value, {}),
  new WeakMap([[value, value]]),
  Object.assign(new Array(2000), { value }),
  new Error('a', { cause: value }),
]
const spyingHandler = (calls) => new Proxy({}, { get: (_, trap) => void calls.push(trap) })

function dumpAll(make) {
  for (const kind of KINDS) {
    const calls = []
    let settle
    const promise = new Promise((_, reject) => (settle = reject))
    promise.catch(() => {})
    const value = make(kind(), calls)
    settle(value)
    const places = [...everywhere(value), promise]
    calls.length = 0
    for (const place of places) assert.doesNotMatch(textOf(place, { maskSecrets: true }), /could not be read/)
    assert.deepEqual(calls, [], String(kind))
  }
}

const hooks = (calls, how) =>
  Object.fromEntries(HOOKS.map((key) => [key, { [how]: () => void calls.push(key) }]))
const under = (value, descriptors) =>
  Object.setPrototypeOf(value, Object.create(Object.getPrototypeOf(value), descriptors))

test('no own getter runs', () =>
  dumpAll((value, calls) => Object.defineProperties(value, hooks(calls, 'get'))))
test('no inherited getter runs', () => dumpAll((value, calls) => under(value, hooks(calls, 'get'))))
test('no overriding method runs', () => dumpAll((value, calls) => under(value, hooks(calls, 'value'))))
test('no trap fires', () => dumpAll((value, calls) => new Proxy(value, spyingHandler(calls))))

test('no trap fires in the prototype chain', () =>
  dumpAll((value, calls) =>
    Object.setPrototypeOf(value, new Proxy(Object.getPrototypeOf(value), spyingHandler(calls))),
  ))

test('a revoked prototype is passed over', () =>
  dumpAll((value) => {
    const { proxy, revoke } = Proxy.revocable({}, {})
    Object.setPrototypeOf(value, proxy)
    revoke()
    return value
  }))

test("nothing of a class's statics runs", () =>
  dumpAll((value, calls) => {
    const maker = Object.defineProperties(class {}, {
      name: { get: () => void calls.push('name') },
      [Symbol.hasInstance]: { value: () => void calls.push('hasInstance') },
    })
    return under(value, { constructor: { value: maker } })
  }))

test('an error whose name is a getter shows its frames, and keeps its stack', () => {
  class Named extends Error {
    get name() {
      return 'Custom'
    }
  }
  const before = Error.prepareStackTrace
  const error = new Named('a')
  assert.match(jsonOf(error).stack, /harmless\.test\.mjs/)
  assert.equal(Error.prepareStackTrace, before)
  assert.match(error.stack, /^Custom: a\n/)
})

test('iterators, streams and bodies keep their content', async () => {
  const iterator = new Set([1, 2]).values()
  const generator = (function* () {
    yield 1
  })()
  const stream = Readable.from(['a'])
  const response = new Response('body', { status: 201 })
  const shown = jsonOf({ iterator, generator, stream, response })
  assert.deepEqual([shown.stream.readableFlowing, shown.response.status], [null, 201])
  assert.deepEqual([[...iterator], [...generator], await stream.toArray()], [[1, 2], [1], ['a']])
  assert.equal(await response.text(), 'body')
})

function script(source, flags = [], node = process.execPath) {
  const imports = `import { textOf, snapshotOf } from '${new URL('reading.mjs', import.meta.url)}'\n`
  return spawnSync(node, [...flags, '--input-type=module', '-e', imports + source], { encoding: 'utf8' })
}

test('a rejection stays unhandled', () => {
  const { status, stdout } = script('console.log(textOf(Promise.reject(7)))')
  assert.deepEqual([status, stdout], [1, 'Promise rejected { reason: 7 }\n'])
})

test('a private name that is not there leaves no rejection behind', () => {
  const { status, stdout, stderr } = script('console.log(textOf(new (class A { #a = 1 /* #b */ })()))')
  assert.deepEqual([status, stdout, stderr], [0, 'A { #a: 1 }\n', ''])
})

test('without the inspector, private members are named and the rest is shown', () => {
  const flag = process.allowedNodeEnvironmentFlags.has('--permission')
    ? '--permission'
    : '--experimental-permission'
  const { stdout } = script('console.log(textOf(new (class A { #a = 1; b = 2 })()))', [
    flag,
    '--allow-fs-read=*',
  ])
  assert.equal(stdout, 'A { b: 2, #a: <needs node:inspector> }\n')
})

test('a snapshot keeps neither a long string nor an inspected object alive', () => {
  const { stdout } = script(
    `class A { #text = 'é€'.repeat(2e7) }
    let weak
    const take = () => { const a = new A(); weak = new WeakRef(a); return snapshotOf(a) }
    const snapshot = take()
    await new Promise((resolve) => setTimeout(resolve))
    gc()
    console.log(snapshot.root.rows[0].value.length, weak.deref(), process.memoryUsage().heapUsed < 3e7)`,
    ['--expose-gc'],
  )
  assert.equal(stdout, '40000000 undefined true\n')
})

test(
  'what the engine hides is read on Node 22, 24 and 26',
  () => {
    const source = `const key = {}
      console.log(textOf([new (class A { #a = 1 })(), Promise.resolve(2), new Proxy([3], {}), new WeakMap([[key, 4]])]))`
    const expected = lines(
      ...[
        'Array(4) [',
        '  0: A { #a: 1 }',
        '  1: Promise fulfilled { value: 2 }',
        '  2: Proxy<Array>(1) [3]',
      ],
      ...['  3: WeakMap(1) { {} => 4 }', ']', ''],
    )
    for (const node of [process.execPath, ...[22, 24, 26].map(nodeBinary)]) {
      const { status, signal, error, stdout, stderr } = script(source, [], node)
      assert.deepEqual(
        { node, status, signal, error, stdout, stderr },
        { node, status: 0, signal: null, error: undefined, stdout: expected, stderr: '' },
      )
    }
  },
  { skip: needs.nodes },
)

test.run()
