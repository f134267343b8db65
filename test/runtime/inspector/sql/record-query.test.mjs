import assert from 'node:assert/strict'
import { setTimeout as sleep } from 'node:timers/promises'
import { profile, recordQuery } from 'dumpdie'
import { suite } from '../../../support/suite.mjs'
import { inspected, sourceLine } from './inspected.mjs'

const test = suite('recordQuery, and what is made of any query')
const sql = 'select * from posts where author = ?'
let app

test.before(async () => {
  app = await inspected({ maxQueries: 50 })
})
test.after(() => app.close())

const groupsOf = ({ queryGroups }) =>
  queryGroups.map(({ kind, queries, nPlusOne }) => [kind, queries, Boolean(nPlusOne)])

test('runs and times a function, and gives its result', async () => {
  const { queries, result } = await app.record(async () => [
    await recordQuery({ sql, params: [1], driver: 'duckdb' }, () => sleep(30, ['a', 'b'])), // async
    recordQuery({ sql }, () => ({ changes: 3 })),
  ])
  assert.deepEqual(result, [['a', 'b'], { changes: 3 }])
  assert.deepEqual(
    queries.map(({ driver, params, rows, tables }) => [driver, params, rows, tables]),
    [
      ['duckdb', [1], 2, ['posts']],
      ['custom', [], 3, ['posts']],
    ],
  )
  assert.ok(queries[0].durationMs >= 28)
  assert.match(sourceLine(queries[0].stack[0]), /async$/)
})

test('passes errors on', async () => {
  const error = new Error('no')
  const { queries } = await app.record(async () => {
    await assert.rejects(
      recordQuery({ sql }, () => Promise.reject(error)),
      (thrown) => thrown === error,
    )
    assert.throws(
      () => recordQuery({ sql }, () => assert.fail(error)),
      (thrown) => thrown === error,
    )
  })
  assert.deepEqual(
    queries.map((query) => query.error),
    ['no', 'no'],
  )
})

test('takes a query that has ended, which has no plan', async () => {
  const record = await app.record(() => recordQuery({ sql, durationMs: 12.5, rows: 4 }))
  assert.deepEqual([record.queries[0].durationMs, record.queries[0].rows, record.queryMs], [12.5, 4, 12.5])
  assert.deepEqual(await app.plan(record), { error: 'No connection is known for this query.' })
})

test('only runs the function outside a request', () => {
  assert.equal(
    recordQuery({ sql }, () => 5),
    5,
  )
})

test('knows its timed block', async () => {
  const { queries, blocks } = await app.record(() => {
    recordQuery({ sql })
    profile('inner', () => recordQuery({ sql }))
  })
  assert.deepEqual([queries.map(({ block }) => block), blocks[0].queryCount], [[null, 0], 1])
})

test('has no frame from the blocks around it', async () => {
  const { queries } = await app.record(() =>
    profile('outer', () => profile('inner', () => recordQuery({ sql }))),
  )
  assert.deepEqual(
    queries[0].stack.filter(({ file }) => /async_(hooks|local)/.test(file)),
    [],
  )
})

test('groups duplicates within similar queries, and flags the loop once', async () => {
  const record = await app.record(() => {
    recordQuery({ sql: 'select * from authors' })
    for (const id of [1, 2, 1, 1]) recordQuery({ sql, params: [id], durationMs: 2 }) // loop
  })
  assert.deepEqual(groupsOf(record), [
    ['similar', [1, 2, 3, 4], true],
    ['duplicate', [1, 3, 4], false],
  ])
  assert.equal(record.queryGroups[0].totalMs, 8)
  assert.match(sourceLine(record.queryGroups[0].nPlusOne.frame), /loop$/)
})

test('does not flag two runs, three lines, or the words of transactions', async () => {
  const record = await app.record(() => {
    for (const _ of [1, 2]) recordQuery({ sql: 'select * from a' })
    recordQuery({ sql, params: [1] })
    recordQuery({ sql, params: [2] })
    recordQuery({ sql, params: [3] })
    for (const _ of [1, 2, 3]) recordQuery({ sql: 'COMMIT' })
  })
  assert.deepEqual(groupsOf(record), [
    ['duplicate', [0, 1], false],
    ['similar', [2, 3, 4], false],
  ])
  assert.equal(record.hasNPlusOne, false)
})

test('counts and times all of 100,000 queries, and keeps maxQueries', async () => {
  const record = await app.record(() => {
    for (let n = 0; n < 100_000; n++) recordQuery({ sql, params: [n], durationMs: 0.5 })
  })
  assert.deepEqual(
    [record.queryCount, Math.round(record.queryMs), record.queries.length, record.omitted.queries],
    [100_000, 50_000, 50, 99_950],
  )
})

test('cuts huge texts and parameters with a mark, and takes none of those for duplicates', async () => {
  const record = await app.record(() => {
    recordQuery({ sql: `insert into a values ${'(1),'.repeat(1e6)}` })
    for (const end of 'ab')
      recordQuery({ sql, params: ['x'.repeat(5000) + end, Buffer.alloc(1e6), Array(1e6).fill(1)] })
  })
  const [huge, { params }] = record.queries
  assert.match(huge.sql.slice(50_000), /^… \[3950021 more characters\]$/)
  assert.deepEqual(huge.tables, ['a'])
  assert.equal(params[0], `${'x'.repeat(2000)}… [3001 more characters]`)
  assert.equal(params[1], `\\x${'00'.repeat(256)}… [999744 more bytes]`)
  assert.match(params[2].at(-1), /^… \[99\d{4} more items\]$/)
  assert.deepEqual(groupsOf(record), [['similar', [1, 2], false]])
})

test('stores NUL, broken text and values that JSON has no form for, and runs no getter', async () => {
  const circle = []
  circle.push(circle)
  const guarded = Object.defineProperty({}, 'x', { enumerable: true, get: () => assert.fail('read') })
  const params = [
    'a\0b',
    '\ud800',
    2n ** 70n,
    5n,
    Number.NaN,
    undefined,
    new Date(Number.NaN),
    guarded,
    { toJSON: () => '1.5' },
    circle,
  ]
  const { queries } = await app.record(() => recordQuery({ sql: 'select \0 \udc00', params }))
  assert.equal(queries[0].sql, 'select \0 \ufffd')
  assert.deepEqual(queries[0].params.slice(0, -1), [
    'a\0b',
    '\ufffd',
    '1180591620717411303424',
    5,
    'NaN',
    null,
    'Invalid Date',
    { x: '[unreadable]' },
    '1.5',
  ])
  assert.deepEqual(queries[0].params.at(-1).flat(20), ['[unreadable]'])
})

test.run()
