import assert from 'node:assert/strict'
import fc from 'fast-check'
import { defaultSensitiveKeys, secretKeyMatcher } from '../../../../dist/runtime/dump/secret-keys.js'
import { isPlainJson } from '../../../../dist/runtime/inspector/mask/plain-json.js'
import { property } from '../../../support/property.mjs'
import { suite } from '../../../support/suite.mjs'
import { masked, maskedBody } from './masking.mjs'

const test = suite('masking')
const CANARY = 'QQQ'
const syntax = fc.constantFrom(...'"\'\\{}[]():=,&;<>%@/ \n\0', '\\"', '://', '</', 'é')
const noise = fc.string({ unit: fc.oneof(syntax, fc.constantFrom('z', '1')), maxLength: 12 })
const secret = fc.tuple(noise, noise).map(([before, after]) => before + CANARY + after)
const secretKey = fc.constantFrom('password', 'accessToken', 'X-API-KEY', 'user_name', 'a[secret]', 'a.pwd.b')
const plainKey = fc.constantFrom('id', 'monkey', 'keyboard', '7', '', '"', 'a\\', 'é')
const plainValue = fc.oneof(fc.integer(), fc.constantFrom(null, true, 'password', 'a "b": c', '\\', '}]'))
const indent = fc.constantFrom(0, 1)

const tree = (extraEntry) =>
  fc.letrec((tie) => {
    const entry = fc.oneof(fc.tuple(plainKey, tie('value')), ...extraEntry)
    return {
      value: fc.oneof({ maxDepth: 3 }, plainValue, tie('object'), fc.array(tie('value'), { maxLength: 3 })),
      object: fc.array(entry, { maxLength: 4 }).map(Object.fromEntries),
    }
  }).object
const nested = secret.map((text) => ({ a: [text] }))
const withSecrets = tree([fc.tuple(secretKey, fc.oneof(secret, nested))])

test('JSON without secrets is not changed', () =>
  property([tree([]), indent], (value, space) => {
    const text = JSON.stringify(value, null, space)
    assert.equal(maskedBody('json', text), text)
  }))

test('JSON loses its secrets and nothing else', () =>
  property([withSecrets, indent], (value, space) => {
    const hide = (key, item) => (/password|Token|KEY|name|secret|pwd/.test(key) ? '********' : item)
    assert.equal(maskedBody('json', JSON.stringify(value, null, space)), JSON.stringify(value, hide, space))
  }))

test('no secret is left in JSON that is cut anywhere', () =>
  property([withSecrets, indent, fc.nat()], (value, space, at) => {
    const text = JSON.stringify(value, null, space)
    assert.doesNotMatch(maskedBody('json', text.slice(0, at % (text.length + 1))), /Q/)
  }))

test('no secret is left in JSON within JSON, or within a form', () =>
  property([withSecrets], (value) => {
    const inner = JSON.stringify(value)
    assert.doesNotMatch(maskedBody('json', JSON.stringify({ inner })), /Q/)
    assert.doesNotMatch(maskedBody('form', String(new URLSearchParams({ inner }))), /Q/)
  }))

test("a form's secret is left nowhere, nor in the SQL that repeats it", () =>
  property([secretKey, secret, noise], (key, value, other) => {
    const form = String(
      new URLSearchParams([
        ['a', other],
        [key, value],
      ]),
    )
    const queries = [{ sql: `select '${value.replaceAll("'", "''")}'`, params: [value, { a: [value] }] }]
    assert.doesNotMatch(JSON.stringify(masked('form', form, queries)), /Q/)
  }))

test('any text is masked without a throw, and to a bounded length', () => {
  const unit = fc.oneof(syntax, secretKey, fc.string({ unit: 'binary', maxLength: 2 }), fc.constant('\ud800'))
  return property(
    [fc.constantFrom('json', 'form', 'text'), fc.string({ unit, size: 'medium' })],
    (kind, text) => {
      assert.ok(maskedBody(kind, text).length <= text.length * 12)
    },
  )
})

// A pass that is quadratic would need minutes for these, and run into the test's time limit.
test('long runs of one pattern are masked', () => {
  const units = [
    '"',
    '\\',
    ' ',
    '[',
    '<a ',
    '<key>',
    '<a b="',
    '://a',
    'key=',
    'key: ',
    '"key":[',
    '"a" ',
    "pwd='a'",
    '%',
    '1',
    'Unexpected token a, ',
  ]
  for (const unit of units) {
    const run = unit.repeat(300_000 / unit.length)
    const bodies = { json: `{"pwd":"${'1'.repeat(50_000)}","a":${run}`, text: `otp=1111 ${run}` }
    for (const [kind, body] of Object.entries(bodies)) {
      assert.doesNotMatch(masked(kind, body, [{ sql: run, error: run }]).request.body.slice(0, 16), /1111/)
    }
  }
})

test('the quick test of JSON agrees with a plain statement of it, whatever keys it has met', () => {
  const isSecret = secretKeyMatcher([...defaultSensitiveKeys, 'ключ'])
  const isPlain = (text) =>
    !/[=<\\]|:(?<!":)(?<!\d\d:)|" +["\w]/.test(text) &&
    ![...text.matchAll(/(?<=^|")([^"]*)(?=":)/g)].some(([, key]) => isSecret(key))
  // `kxy` and `key`, like `tiken` and `token`, share a place among the keys that it remembers.
  const keys = ['kxy', 'key', 'tiken', 'token', 'ключ', 'клюв', '', 'id'].map((key) => `"${key}":`)
  const unit = fc.constantFrom(...keys, ...keys, ...'{,1" é:=', '12:30', '"a"', '\ud800')
  return property([fc.string({ unit, maxLength: 6 }), fc.constantFrom(0, 0, 0, 90_000)], (text, padding) => {
    const padded = ' '.repeat(padding) + text
    assert.equal(isPlainJson(padded, isSecret), isPlain(padded))
  })
})

test.run()
