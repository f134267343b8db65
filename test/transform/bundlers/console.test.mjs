import assert from 'node:assert/strict'
import { configure, dd, ddAt, dumpAt, isDieSignal, profile } from '../../../dist/entries/console.mjs'
import { suite } from '../../support/suite.mjs'

const test = suite('the console runtime')
const at = (...args) => ({ file: 'a.js', line: 2, column: 1, args })

function logged(body) {
  const { log } = console
  const lines = []
  console.log = (...values) => lines.push(values)
  try {
    body()
  } finally {
    console.log = log
  }
  return lines
}

test('a line for each value, without the options', () => {
  const lines = logged(() => assert.equal(dumpAt(at('a', 'b', 'options'), 1, 2, { maxItems: 5 }), 1))
  assert.deepEqual(lines, [
    ['a (a.js:2)', 1],
    ['b (a.js:2)', 2],
  ])
})

test('a spread, and a call with no arguments, take one line', () => {
  assert.deepEqual(
    logged(() => dumpAt(at('a', '...rest'), 1, 2, 3)),
    [['a, ...rest (a.js:2)', 1, 2, 3]],
  )
  assert.deepEqual(
    logged(() => dumpAt(at())),
    [['dump (a.js:2)']],
  )
})

test('a name is not read as a format', () => {
  assert.deepEqual(
    logged(() => dumpAt(at('n%days'), 1)),
    [['%s', 'n%days (a.js:2)', 1]],
  )
})

test('a revoked proxy is logged like any value', () => {
  const { proxy, revoke } = Proxy.revocable({}, {})
  revoke()
  assert.equal(logged(() => dumpAt(at('a', 'b'), 1, proxy)).length, 2)
})

test('dd throws a signal that says where, unless disabled', () => {
  logged(() =>
    assert.throws(
      () => ddAt(at('a'), 1),
      (error) => isDieSignal(error) && /a\.js:2/.test(error.message),
    ),
  )
  assert.equal(isDieSignal(new Error('other')), false)
  configure({ enabled: false })
  assert.deepEqual(
    logged(() => assert.equal(dd(1), 1)),
    [],
  )
  configure()
})

test('profile leaves functions and methods as they are', () => {
  const method = () => 1
  assert.equal(profile.wrap(method), method)
  assert.equal(profile('name')(method, { kind: 'method' }), undefined)
})

test.run()
