import assert from 'node:assert/strict'
import { once } from 'node:events'
import { needs } from '../../../../support/needs.mjs'
import { suite } from '../../../../support/suite.mjs'
import { assertAttributed, assertRecorded, called, fromNative, inspected } from '../inspected.mjs'

const test = suite('sqlite3', { skip: needs.native })
const sql = 'select ? as n'
let app
let db
let early

test.before(async () => {
  db = new (fromNative('sqlite3').verbose().Database)(':memory:')
  db.serialize()
  await called((done) =>
    db.exec('create table notes (id integer primary key); insert into notes values (1), (2)', done),
  )
  early = db.prepare('select ? as n from notes limit 1')
  app = await inspected()
})
test.after(() => app.close())

const forms = {
  get: (n) => called((done) => db.get(sql, n, done)),
  all: (n) => called((done) => db.all(sql, [n], done)),
  named: (n) => called((done) => db.all('select $n', { $n: n }, done)),
  each: (n) => called((done) => db.each(sql, n, () => {}, done)),
  bound: (n) => called((done) => db.prepare(sql, n).all(done).finalize()),
  'prepared earlier': (n) => called((done) => early.all(n, done)),
  'nested callbacks': (n) =>
    called((done) => {
      db.get(sql, n, () => {
        const statement = db.prepare(sql, () => {
          statement.get(n, () => statement.finalize(() => db.get(sql, n, done)))
        })
      })
    }),
}

test('records each form', () => assertRecorded(app, 'sqlite3', forms, { 'nested callbacks': 3 }))

test('gives each of 200 requests on one connection its own queries', () => assertAttributed(app, forms))

test('records a transaction that has no callbacks, and keeps `this`', async () => {
  const { queries, result } = await app.record(
    () =>
      new Promise((resolve) => {
        assert.equal(db.exec('begin').run('delete from notes where id = ?', 1), db)
        db.run('insert into notes values (?)', [7], function () {
          db.run('rollback', () => resolve(this.lastID))
        })
      }),
  )
  assert.equal(result, 7)
  assert.deepEqual(
    queries.slice(0, 3).map(({ params, rows }) => [params, rows]),
    [
      [[], null],
      [[1], 1],
      [[7], 1],
    ],
  )
  assert.deepEqual([queries[3].sql, queries[3].rows], ['rollback', 0])
})

test('keeps errors, which are still emitted where there is no callback', async () => {
  const { queries } = await app.record(async () => {
    await assert.rejects(
      called((done) => db.all('select nope', done)),
      /no such column/,
    )
    await assert.rejects(
      called((done) => db.each('select nope', () => {}, done)),
      /no such column/,
    )
    assert.match((await once(db.exec('select nope'), 'error'))[0].message, /no such column/)
    assert.match((await once(db.prepare('insert into notes values (1)').run(), 'error'))[0].message, /UNIQUE/)
  })
  assert.deepEqual(
    queries.map(({ error }) => error.split(':')[0]),
    [...Array(3).fill('SQLITE_ERROR'), 'SQLITE_CONSTRAINT'],
  )
})

test('takes plans, for a statement that was prepared earlier too', async () => {
  const record = await app.record(async () => {
    await called((done) => db.get('select * from notes where id = ?', 1, done))
    await forms['prepared earlier'](1)
  })
  assert.match((await app.plan(record, 0)).text, /^SEARCH notes/)
  assert.match((await app.plan(record, 1)).text, /^SCAN notes/)
})

test.run()
