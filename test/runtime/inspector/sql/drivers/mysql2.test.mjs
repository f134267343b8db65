import assert from 'node:assert/strict'
import { mariadbUrl, needs } from '../../../../support/needs.mjs'
import { suite } from '../../../../support/suite.mjs'
import {
  assertAttributed,
  assertRecorded,
  called,
  fromDatabases,
  inspected,
  mysqlSettings,
} from '../inspected.mjs'

const test = suite('mysql2', { skip: needs.mariadb })
const mysql = fromDatabases('mysql2')
const sql = 'select ? as n'
let app
let pool
let cluster
let connection
let early

test.before(async () => {
  const settings = { ...mysqlSettings(mariadbUrl), multipleStatements: true }
  pool = mysql.createPool({ ...settings, connectionLimit: 2 })
  cluster = mysql.createPoolCluster()
  cluster.add({ ...settings, connectionLimit: 2 })
  connection = mysql.createConnection(settings)
  early = await connection.promise().prepare(sql)
  await pool.promise().query('select 1')
  app = await inspected()
})
test.after(() => Promise.all([pool.promise().end(), connection.promise().end(), cluster.end(), app.close()]))

const forms = {
  promise: (n) => pool.promise().query(sql, [n]),
  execute: (n) => pool.promise().execute(sql, [n]),
  named: (n) => pool.promise().execute({ sql: 'select :n as n', namedPlaceholders: true }, { n }),
  'lone value': (n) => pool.promise().query(sql, n),
  callback: (n) => called((done) => pool.query({ sql, values: [n] }, done)),
  cluster: (n) => called((done) => cluster.of('*').query(sql, [n], done)),
  'prepared earlier': (n) => early.execute([n]),
  'nested callbacks': (n) =>
    called((done) => {
      pool.getConnection((_, held) => {
        held.prepare('select ? as m', (_, statement) => {
          statement.execute([n], () => {
            held.execute(sql, [n], () => {
              held.release()
              pool.query(sql, [n], done)
            })
          })
        })
      })
    }),
  events: (n) =>
    called((done) => {
      pool.query(sql, [n]).on('end', () => pool.execute(sql, [n], done))
    }),
  stream: (n) => connection.query(sql, [n]).stream().toArray(),
  async transaction(n) {
    const held = await pool.promise().getConnection()
    await held.beginTransaction()
    await held.query(sql, [n])
    await held.commit()
    held.release()
  },
}

test('records each form', () =>
  assertRecorded(app, 'mysql2', forms, { 'nested callbacks': 3, events: 2, transaction: 3 }))

test('gives each of 200 requests on a pool of 2 its own queries', () => assertAttributed(app, forms))

test('keeps the text without its values, and counts the rows returned or changed', async () => {
  const { queries, result } = await app.record(async () => {
    const db = connection.promise()
    await db.query('create temporary table notes (id int)')
    await db.query('insert into notes values ?', [[[1], [2], [3]]])
    await db.query('select * from notes; delete from notes where id = 1')
    return (await db.query({ sql: 'select * from notes', rowsAsArray: true }))[0]
  })
  assert.deepEqual(result, [[2], [3]])
  assert.deepEqual(
    queries.map(({ rows }) => rows),
    [0, 3, 4, 2],
  )
  assert.deepEqual([queries[1].sql, queries[1].tables], ['insert into notes values ?', ['notes']])
})

test('keeps errors, and the app gets them as before', async () => {
  const { queries } = await app.record(async () => {
    const unknown = { code: 'ER_BAD_FIELD_ERROR' }
    await assert.rejects(pool.promise().query('select nope'), unknown)
    await assert.rejects(pool.promise().execute('select nope'), unknown)
    const command = connection.query('select nope')
    assert.equal(command.listenerCount('error'), 0)
    await assert.rejects(command.stream().toArray(), unknown)
    assert.throws(() => connection.execute(sql, [undefined]), /must not contain undefined/)
  })
  assert.deepEqual(
    queries.map(({ error }) => error.slice(0, 14)),
    [...Array(3).fill('Unknown column'), 'Bind parameter'],
  )
})

test.run()
