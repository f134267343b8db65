import assert from 'node:assert/strict'
import { defaultSensitiveKeys, secretKeyMatcher } from '../../../dist/runtime/dump/secret-keys.js'
import { suite } from '../../support/suite.mjs'
import { jsonOf, snapshotOf } from './reading.mjs'

const test = suite('secrets')
const isSecret = secretKeyMatcher(defaultSensitiveKeys)
const masked = { $note: 'masked' }

test('keys match as words, in any case style', () => {
  const secret =
    `x-api-key accessToken APIKEY APIKey apikey passwords set-cookie PGPASSWORD user_name password2
    user[password] Proxy-Authorization clientsecret sessionID connect.sid pAsSwOrD APIs _csrf`.split(/\s+/)
  assert.deepEqual(
    secret.filter((key) => !isSecret(key)),
    [],
  )
  const harmless =
    'monkey keyboard turkey author rapid capital tokenizer passenger sides design id name user'.split(' ')
  assert.deepEqual(harmless.filter(isSecret), [])
})

test('a list replaces the default words, and an empty one masks nothing', () => {
  const custom = secretKeyMatcher(['tax id', 'пароль', '.*'])
  assert.deepEqual(['taxId', 'TAX_ID', 'tax', 'мойПароль', 'password'].map(custom), [
    true,
    true,
    false,
    true,
    false,
  ])
  assert.equal(secretKeyMatcher([])('password'), false)
})

test('answers stay right past the end of the cache', () => {
  for (let index = 0; index < 5000; index++) {
    assert.deepEqual([isSecret(`token${index}`), isSecret(`monkey${index}`)], [true, false])
  }
})

test('maskSecrets hides values under secret keys', () => {
  const value = { name: 'a', password: 'p', apiKeys: ['k'], token: null, map: new Map([['secret', 1]]) }
  assert.equal(jsonOf(value).password, 'p')
  assert.deepEqual(jsonOf(value, { maskSecrets: true }), {
    ...{ name: 'a', password: masked, apiKeys: masked, token: null },
    map: { $type: 'Map', $entries: [['secret', masked]] },
  })
  assert.deepEqual(jsonOf({ pin: 1, password: 2 }, { maskSecrets: ['pin'] }), { pin: masked, password: 2 })
})

test('and inside text', () => {
  const quotedJson = (value) => JSON.stringify(JSON.stringify(value))
  const texts = {
    'postgres://app:hunter2@db/shop': 'postgres://***@db/shop',
    '/a?monkey=1&api%5Fkey=hunter2&b=2': '/a?monkey=1&api%5Fkey=***&b=2',
    '/a?next=%2Fb%3Ftoken%3Dhunter2': '/a?next=%2Fb%3Ftoken%3D***',
    'Host: a\r\nAuthorization: Bearer hunter2\r\n': 'Host: a\r\nAuthorization: ***\r\n',
    '{"password":"hun\\"ter2","otp":12,"a":1}': '{"password":"***","otp":***,"a":1}',
    '{"auth":{"user":{"id":1},"value":"hunter2"},"a":1}': '{"auth":***,"a":1}',
    '{"tokens":["a]",[1],"hunter2"],"a":1}': '{"tokens":***,"a":1}',
    '{"tokens":[1,"hunter2': '{"tokens":***',
    "auth: {\n  value: 'hunter2'\n}\na: 1": 'auth: ***\na: 1',
    [quotedJson({ password: 'a,"}hunter2', a: 1 })]: quotedJson({ password: '***', a: 1 }),
    [quotedJson({ auth: ['"]', 'hunter2'], a: 1 })]: quotedJson({ auth: 0, a: 1 }).replace(0, '***'),
    'TokenError: expired\n    at /app/token.js:1:2': 'TokenError: expired\n    at /app/token.js:1:2',
  }
  for (const [text, shown] of Object.entries(texts)) assert.equal(jsonOf(text, { maskSecrets: true }), shown)
})

test('a secret survives nowhere in the snapshot', () => {
  class Client {
    #password = 'hunter2'
    connect(secret = 'hunter2') {
      return this.#password + secret
    }
  }
  const values = [
    new Client(),
    new URL('https://hunter2:hunter2@example.com/?token=hunter2#access_token=hunter2'),
    new Headers({ authorization: 'hunter2' }),
    new Error('no answer from redis://:hunter2@cache'),
    ['Host', 'a', 'X-Api-Key', 'hunter2'],
    { [Symbol('token')]: 'hunter2' },
  ]
  for (const value of values) {
    assert.match(JSON.stringify(snapshotOf(value)), /hunter2/)
    assert.doesNotMatch(JSON.stringify(snapshotOf(value, { maskSecrets: true })), /hunter2/)
  }
  assert.equal(jsonOf('db://app:hunter2@host', { maskSecrets: true, maxString: 13 }).$value, 'db://***@host')
})

test.run()
