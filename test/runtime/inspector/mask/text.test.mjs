import assert from 'node:assert/strict'
import { suite } from '../../../support/suite.mjs'
import { masked, maskedBody } from './masking.mjs'

const test = suite('masking text')

/** «Marked» stretches become the mask; ‹marked› ones the mask in double quotes. */
const cases = {
  json: [
    '{ "2": 12345678901234567890123, "1": 1.50, "password" : "«a\\"b\\\\»", "monkey": "banana" }',
    '{"accessToken":‹7›,"x-api-key":‹true›,"secret":null,"pwd":"","keyboard":"us"}',
    '{"user":{"credentials":‹{"a":["}",{"b":1}]}›,"id":1},"user_name":"«al»"}',
    '{"\\u0070ass\\u0077ord":"«x»"}',
    '{"link":"https://a.test/?token=«abc»&page=2","db":"postgres://«me:pw»@host/db"}',
    '{"payload":"{\\"token\\":\\"«x y»\\",\\"n\\":1}"}',
    '[{"at":"2020-01-01T10:00:00Z","text":"a password is needed","tags":["key","b"]}]',
    '{"a":1,"password":‹"cut in the mid›',
    '{"a":1,"keys":‹[1,{"b":›',
    '{"a":"no closing quote, "password":"«x»"}',
    "{password: '«x y»', 'token': '«z»', pwd: «bare», n: 1}",
    '{"password" "«x»"}',
    '{"token":"«a»"}\n{"token":"«b»"}\n',
  ],
  form: [
    'user[password]=«a»&user%5Btoken%5D%5B%5D=«b»&monkey=1&pwd=',
    '%70assword=«a+b%20c»&api+key=«1»&flag',
    'next=%2Freset%3Ftoken%3D«abc»%26a%3D1',
    'data=%7B%22secret%22%3A%22«x»%22%7D',
  ],
  text: [
    '<a><wsse:Password Type="t">«x &amp; y»</wsse:Password><b key="«k»" id="1"/><token/></a>',
    '<credentials>«<u>me</u><![CDATA[x]]>»</credentials><name>n</name>',
    '<a><password>«cut of»',
    '<input value="«a>b»" type=hidden name="_csrf"><input name="q" value="v"><meta name="api-key" content="«k»">',
    '<div id="auth"><p>Sign in</p></div><textarea name="secret">«s»</textarea>',
    '<div data-props="{&quot;token&quot;:&quot;«abc»&quot;}">',
    'Authorization: «Bearer a b»\r\nAccept: */*',
    'DB_PASSWORD=«x» PORT=1\nsecret = "«a b»"',
    'data: {"token":"«t»","n":1}\n\n',
    'mutation { login(password: "«p»", remember: true) }',
    'Key (username)=(«al») already exists.',
    'TokenExpiredError: jwt expired at http://api:3000/x (/app/token.js:12:3)',
  ],
}

for (const [kind, list] of Object.entries(cases)) {
  for (const marked of list) {
    test(`${kind}: ${JSON.stringify(marked)}`, () => {
      const expected = marked.replace(/«.*?»/gs, '********').replace(/‹.*?›/gs, '"********"')
      assert.equal(maskedBody(kind, marked.replace(/[«»‹›]/g, '')), expected)
    })
  }
}

test('a value that is unlikely by chance is masked under other keys too, and JSON stays JSON', () => {
  const body =
    '{"pwd":"hunter2","username":"alice","otp":123456,"a":"is h\\u0075nter2","b":"alice","c":123456,"d":91234567}'
  assert.equal(
    maskedBody('json', body),
    '{"pwd":"********","username":"********","otp":"********","a":"is ********","b":"alice","c":"********","d":91234567}',
  )
})

const secrets = JSON.stringify({
  username: 'admin',
  password: "it's\\1",
  otp: 4711,
  pwd: 'x',
  token: 'T0'.repeat(200),
})

test("the request's secrets are masked among parameters", () => {
  const params = [
    'admin',
    "it's\\1",
    4711,
    '4711',
    'x',
    '%admin%',
    '\\x61646d696e',
    [{ who: 'admin' }],
    `${'T0'.repeat(50)}…`,
    'administer',
    47110,
    null,
  ]
  const mask = '********'
  assert.deepEqual(masked('json', secrets, [{ sql: '', params }]).queries[0].params, [
    ...[mask, mask, mask, mask, mask, `%${mask}%`, mask, [{ who: mask }], `${mask}…`],
    ...['administer', 47110, null],
  ])
})

const statements = [
  [
    'postgres',
    `select * from admin, "admin" where a = '«admin»' and b = '«it''s\\1»' and c = «4711» and d = $4711 -- it's`,
  ],
  ['postgres', `select '«x»', 'xylophone', $$«admin»$$, E'«it''s\\\\1»'`],
  ['mysql', `select \`admin\` from t where a = "«admin»" and b = '«it\\'s\\\\1»' and c like '%«admin»%'`],
]
for (const [dialect, marked] of statements) {
  test(`${dialect}: ${marked}`, () => {
    const [{ sql }] = masked('json', secrets, [{ dialect, sql: marked.replace(/[«»]/g, '') }]).queries
    assert.equal(sql, marked.replace(/«.*?»/g, '********'))
  })
}

test("they are masked in a query's error and plan", () => {
  const query = {
    sql: '',
    error: "Duplicate entry 'admin'",
    plan: { text: `"Filter": "(name = 'admin'::text)"` },
  }
  const [{ error, plan }] = masked('json', secrets, [query]).queries
  assert.deepEqual(
    [error, plan.text],
    ["Duplicate entry '********'", `"Filter": "(name = '********'::text)"`],
  )
})

test.run()
