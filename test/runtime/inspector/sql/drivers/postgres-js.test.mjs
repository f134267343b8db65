import assert from 'node:assert/strict'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import { needs, postgresUrl } from '../../../../support/needs.mjs'
import { project } from '../../../../support/project.mjs'
import { suite } from '../../../../support/suite.mjs'
import {
  assertAttributed,
  assertRecorded,
  databases,
  fromDatabases,
  inspected,
  texts,
} from '../inspected.mjs'

const importPackage = async (name) =>
  (await import(pathToFileURL(join(databases, 'node_modules', name, 'src/index.js')))).default
const builds = {
  4: await importPackage('postgres'),
  '3 by import': await importPackage('postgres-3'),
  '3 by require': fromDatabases('postgres-3'),
}

for (const [build, postgres] of Object.entries(builds)) {
  const test = suite(`postgres.js ${build}`, { skip: needs.postgres })
  let app
  let sql

  test.before(async () => {
    sql = postgres(postgresUrl, { max: 2 })
    await sql`select 1`
    app = await inspected()
  })
  test.after(() => Promise.all([sql.end(), app.close()]))

  const forms = {
    async tagged(n) {
      await sql`select ${n}::int as n`
    },
    async fragments(n) {
      await sql`select ${sql`${n}::int`} as ${sql('n')}`
    },
    unsafe: (n) => sql.unsafe('select $1::int', [n]).execute(),
    async forEach(n) {
      let inner
      await sql`select ${n}::int`.forEach(() => {
        inner = sql`select ${n}::int`.execute()
      })
      await inner
    },
    async cursor(n) {
      for await (const rows of sql`select ${n}::int`.cursor(5)) assert.equal(rows.length, 1)
    },
    async transaction(n) {
      await sql.begin(async (inside) => {
        await inside`select ${n}::int`
      })
    },
    async reserved(n) {
      const held = await sql.reserve()
      await held`select ${n}::int`
      held.release()
    },
  }

  test('records each form', () => assertRecorded(app, 'postgres', forms, { forEach: 2, transaction: 3 }))

  test('gives each of 200 requests on a pool of 2 its own queries', () => {
    const { tagged, unsafe, forEach, transaction } = forms
    return assertAttributed(app, { tagged, unsafe, forEach, transaction })
  })

  test('keeps the text as sent and the values as given, from the first query of a new pool', async () => {
    for (const first of [
      (db) => db`select ${1}::int as a, ${'b'}::text as ${db('b')}`,
      (db) => db.unsafe('select $1::int as a, $2::text as "b"', [1, 'b']),
    ]) {
      const fresh = postgres(postgresUrl, { max: 1 })
      const { queries, result } = await app.record(() => first(fresh))
      await fresh.end()
      assert.deepEqual([...result], [{ a: 1, b: 'b' }])
      assert.deepEqual(
        queries.map((query) => [query.sql, query.params]),
        [['select $1::int as a, $2::text as "b"', [1, 'b']]],
      )
    }
  })

  test('does not start a query that the app does not', async () => {
    const { queries, result } = await app.record(async () => {
      const lazy = sql`select 1`
      assert.equal(typeof lazy.then, 'function')
      await sleep(20)
      return lazy.executed
    })
    assert.deepEqual([queries, result], [[], false])
  })

  test('records a file and a copy', async () => {
    const file = join(project({ 'one.sql': 'select 1' }), 'one.sql')
    const record = await app.record(async () => {
      await sql.file(file)
      const stream = await sql`copy (select 2) to stdout`.readable()
      return String(await stream.toArray())
    })
    assert.deepEqual([texts(record), record.result], [['select 1', 'copy (select 2) to stdout'], '2\n'])
  })

  test('keeps errors, and the app gets them as before', async () => {
    const { queries } = await app.record(async () => {
      await assert.rejects(sql`select nope`, { code: '42703' })
      await assert.rejects(sql`select ${undefined}`, { code: 'UNDEFINED_VALUE' })
    })
    assert.match(queries[0].error, /column "nope" does not exist/)
    assert.match(queries[1].error, /undefined/i)
    assert.equal(queries[1].sql, 'select $1')
  })

  test('takes a plan while the whole pool is held', async () => {
    const one = postgres(postgresUrl, { max: 1, transform: postgres.camel })
    const record = await app.record(() => one`select * from pg_class where oid = ${5}`)
    const plan = await one.begin(() => app.plan(record))
    await one.end()
    assert.match(plan.text ?? plan.error, /Index Cond: \(oid = '5'::oid\)/)
  })

  test('plans with bytes as the query had them', async () => {
    const id = Buffer.from('0aff', 'hex')
    const record = await app.record(() => sql`select * from pg_class where textsend(relname) = ${id}`)
    assert.match((await app.plan(record)).text, /= '\\x0aff'::bytea/)
  })

  if (build === '4') {
    test('records each query of a batch', async () => {
      const { queries } = await app.record(() => sql.batch([sql`select ${1}::int`, sql`select 2`]))
      assert.deepEqual(
        queries.map((query) => [query.sql, query.rows]),
        [
          ['select $1::int', 1],
          ['select 2', 1],
        ],
      )
    })
  }

  test.run()
}
