import assert from 'node:assert/strict'
import { defineCaster } from '../../../../dist/runtime/dump/casters/custom.js'
import { suite } from '../../../support/suite.mjs'
import { jsonOf, rootOf, textOf } from '../reading.mjs'

const test = suite('defineCaster')
class Money {
  cents = 150
  toString() {
    return `${this.cents / 100} EUR`
  }
}
class Tip extends Money {}

function withCaster(target, cast, check) {
  const remove = defineCaster(target, cast)
  try {
    check()
  } finally {
    remove()
  }
}

test('a string is a one-line value, for subclasses too, until the caster is removed', () => {
  withCaster(
    Money,
    (money) => `${money.cents}c`,
    () => assert.equal(textOf([new Tip()]), 'Array(1) [0: Tip 150c]'),
  )
  assert.deepEqual(jsonOf(new Money()), { $type: 'Money', cents: 150 })
})

test("an object or an array stands in the instance's place, within the limits", () => {
  withCaster(
    'Money',
    (money) => ({ euros: money.cents / 100, token: 't', money }),
    () => {
      assert.deepEqual(jsonOf(new Money(), { maskSecrets: true }), {
        ...{ $type: 'Money', euros: 1.5 },
        ...{ token: { $note: 'masked' }, money: { $circular: 'Money' } },
      })
      assert.deepEqual(rootOf(new Money()).rows[0].flags, ['virtual'])
    },
  )
  withCaster(
    Money,
    () => [1, 2, 3],
    () => assert.equal(textOf(new Money(), { maxItems: 2 }), 'Money(3) [1, 2, … 1 more]'),
  )
})

test('the nearest class wins', () =>
  withCaster(
    Tip,
    () => 'tip',
    () =>
      withCaster(
        Money,
        () => 'money',
        () => assert.deepEqual(jsonOf([new Tip(), new Money()]), ['tip', 'money']),
      ),
  ))

test('with no function, or by the oneLine option, the instance speaks for itself', () => {
  withCaster(Money, undefined, () => assert.equal(textOf(new Money()), 'Money 1.5 EUR'))
  class Id {
    toJSON() {
      return 'abc'
    }
  }
  class Point {
    x = 1
    y = 2
  }
  const oneLine = ['Money', 'Id', 'Point']
  assert.deepEqual(jsonOf([new Tip(), new Id(), new Point()], { oneLine }), ['1.5 EUR', 'abc', 'x: 1, y: 2'])
})

test('a caster that throws, declines or dumps its own instance gives the plain view', () => {
  const plain = { $type: 'Money', cents: 150 }
  for (const cast of [() => assert.fail('broken'), () => undefined, (money) => money]) {
    withCaster(Money, cast, () => assert.deepEqual(jsonOf(new Money()), plain))
  }
  withCaster(
    Money,
    (money) => JSON.stringify(jsonOf(money)),
    () => assert.equal(jsonOf(new Money()), JSON.stringify(plain)),
  )
})

test('bad arguments are named', () => {
  assert.throws(() => defineCaster(new Money()), /first argument of defineCaster must be a class or its name/)
  assert.throws(() => defineCaster(() => {}), /first argument/)
  assert.throws(() => defineCaster(Money, 'cents'), /second argument of defineCaster must be a function/)
})

test.run()
