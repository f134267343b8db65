import assert from 'node:assert/strict'
import { explainStored } from '../../../../../dist/runtime/inspector/sql/explain.js'
import { needs, postgresUrl } from '../../../../support/needs.mjs'
import { suite } from '../../../../support/suite.mjs'
import { fromDatabases, inspected, uniqueName } from '../inspected.mjs'

const test = suite('plans on PostgreSQL', { skip: needs.postgres })
const schema = uniqueName('plans')
let app
let pool

test.before(async () => {
  app = await inspected({ analyzeQueries: true, explainFlags: { analyze: true, timing: true } })
  pool = new (fromDatabases('pg').Pool)({ connectionString: postgresUrl, max: 1, idleTimeoutMillis: 0 })
  await pool.query(`create schema ${schema}`)
  await pool.query(`set search_path to ${schema}`)
  await pool.query(`
    create table notes (id serial primary key, text text);
    create sequence counter;
    create function add_note() returns int language sql as 'insert into notes (text) values (null) returning id';
    create function liar() returns int stable language sql as 'select add_note()';
    create view counting as select nextval('counter')`)
})
test.after(async () => {
  await pool.query(`drop schema ${schema} cascade`)
  await Promise.all([pool.end(), app.close()])
})

const planOf = async (sql, values) => (await app.record(() => pool.query(sql, values))).queries[0].plan
const state = async () =>
  (
    await pool.query(
      'select (select count(*) from notes) + (select last_value + is_called::int from counter) as n',
    )
  ).rows[0].n

test("analyzes a read, with its values, in the app's schema, and records no query of its own", async () => {
  const { queries } = await app.record(() => pool.query('select lower(text) from notes where id = $1;', [42]))
  assert.equal(queries.length, 1)
  assert.match(queries[0].plan.text, /actual time.*\n.*\(id = 42\)/)
  assert.equal(queries[0].plan.note, undefined)
})

const writes = {
  "insert into notes (text) values ('a')": /writes or locks/,
  'with added as (insert into notes (text) values (null) returning id) select * from added':
    /writes or locks/,
  'select add_note()': /add_note\(\), which is volatile/,
  "select nextval('counter')": /nextval\(\), which is volatile/,
  'select * from counting': /nextval\(\), which is volatile/,
  'select liar()': /failed with 25006/,
}

for (const [sql, note] of Object.entries(writes)) {
  test(`does not run again: ${sql}`, async () => {
    const before = Number(await state())
    const record = await app.record(() => pool.query(sql))
    for (const plan of [record.queries[0].plan, await app.plan(record)]) {
      assert.match(plan.note, note)
      assert.match(plan.text, /cost=/)
      assert.doesNotMatch(plan.text, /actual/)
    }
    assert.equal(Number(await state()), before + 1)
  })
}

test('does not run several statements, SELECT INTO or an EXPLAIN ANALYZE again', async () => {
  const before = Number(await state())
  assert.match((await planOf('select 1; insert into notes default values')).error, /more than one statement/)
  assert.match((await planOf('explain analyze insert into notes default values')).error, /Only SELECT/)
  const record = await app.record(() => pool.query('select * into copied from notes'))
  await pool.query('drop table copied')
  assert.match((await app.plan(record)).note, /writes or locks/)
  assert.equal((await pool.query("select to_regclass('copied') as found")).rows[0].found, null)
  assert.equal(Number(await state()), before + 2)
})

test("neither waits for the app's pool and locks, nor spoils its transaction", async () => {
  const client = await pool.connect()
  try {
    await client.query('begin')
    const locking = await app.record(() => client.query('select * from notes for update'))
    assert.match(locking.queries[0].plan.text, /^LockRows/)
    await client.query('lock table notes')
    assert.match((await app.plan(locking)).error, /lock timeout/)
    assert.equal((await client.query('commit')).command, 'COMMIT')
  } finally {
    client.release()
  }
})

test('gives a generic plan where the values were masked, dropped or cut', async () => {
  const [query] = (await app.record(() => pool.query('select * from notes where id = $1', [1]))).queries
  for (const params of [['********'], null, ['1… [5 more characters]']]) {
    const { text, note } = await explainStored({ ...query, params }, { analyze: true })
    assert.match(text, /\(id = \$1\)/)
    assert.match(note, /generic/)
  }
})

test('takes flags, and refuses what is not one', async () => {
  const [query] = (await app.record(() => pool.query('select * from notes'))).queries
  const { text } = await explainStored(query, { format: 'json', costs: false })
  assert.deepEqual(JSON.parse(text)[0].Plan['Node Type'], 'Seq Scan')
  assert.doesNotMatch(text, /Cost/)
  assert.match((await explainStored(query, { format: 'text) select 1 --' })).error, /explainFlags.format/)
  await assert.rejects(
    inspected({ explainFlags: { analyse: true } }),
    /Did you mean ".*explainFlags.analyze"/,
  )
})

test('says why there is no plan for a database that this process has not met', async () => {
  const [query] = (await app.record(() => pool.query('select 1'))).queries
  assert.match(query.source, /^pg:[\da-f]{12}$/)
  assert.match((await explainStored({ ...query, source: 'pg:other' }, {})).error, /never stored/)
})

test.run()
