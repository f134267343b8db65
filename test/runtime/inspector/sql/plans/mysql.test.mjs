import assert from 'node:assert/strict'
import { explainStored } from '../../../../../dist/runtime/inspector/sql/explain.js'
import { mariadbUrl, needs } from '../../../../support/needs.mjs'
import { suite } from '../../../../support/suite.mjs'
import { fromDatabases, inspected, mysqlSettings, uniqueName } from '../inspected.mjs'

const test = suite('plans on MariaDB', { skip: needs.mariadb })
const [notes, log, counter, addLog, view] = ['notes', 'log', 'counter', 'add_log', 'view'].map(uniqueName)
let app
let db

test.before(async () => {
  app = await inspected({ analyzeQueries: true, explainFlags: { analyze: true } })
  db = await fromDatabases('mysql2/promise').createConnection({
    ...mysqlSettings(mariadbUrl),
    multipleStatements: true,
  })
  // No rollback undoes a write to MyISAM.
  await db.query(`
    create table ${notes} (id int primary key, n int);
    insert into ${notes} values (1, 0), (2, 0);
    create table ${log} (n int) engine = MyISAM;
    create sequence ${counter} nocache;
    create function ${addLog}() returns int deterministic begin insert into ${log} values (1); return 1; end;
    create view ${view} as select * from ${notes} where id = ${addLog}()`)
})
test.after(async () => {
  await db.query(`drop view ${view}; drop function ${addLog}; drop table ${notes}, ${log}, ${counter}`)
  await Promise.all([db.end(), app.close()])
})

const planOf = async (sql, values) => (await app.record(() => db.query(sql, values))).queries[0].plan
const state = async () =>
  (
    await db.query(
      `select (select sum(n) from ${notes}) a, (select count(*) from ${log}) b, next_not_cached_value from ${counter}`,
    )
  )[0]

test('analyzes a read, with its values', async () => {
  assert.match((await planOf(`select * from ${notes} where id = ?`, [1])).text, /r_rows.*\n.*const +PRIMARY/)
})

test('plans a write', async () => {
  const { text, note } = await planOf(`update ${notes} set n = n + 1 where id = ?`, [1])
  assert.match(text, /PRIMARY/)
  assert.match(note, /writes or locks/)
})

test('plans with bytes, dates and a limit as the query had them', async () => {
  const events = uniqueName('events')
  const [id, at] = [Buffer.from('0aff', 'hex'), new Date('2026-03-01T10:00:00Z')]
  await db.query(`create table ${events} (id binary(2) primary key, at datetime unique, n int)`)
  try {
    await db.query(`insert into ${events} values (?, ?, 0), (0x0101, now(), 0)`, [id, at])
    assert.match((await planOf(`select * from ${events} where id in (?)`, [[id]])).text, /const +PRIMARY/)
    assert.match((await planOf(`update ${events} set n = 1 where at = ?`, [at])).text, /range +at/)
    for (const [limit, values, rows] of [
      ['? offset ?', ['1', '0'], '1.00'],
      ['?, ?', ['1', '1'], '2.00'],
    ]) {
      const { queries } = await app.record(() => db.execute(`select * from ${events} limit ${limit}`, values))
      const { text, error } = queries[0].plan
      assert.equal(error ?? / 2 +(\S+)/.exec(text)[1], rows)
    }
  } finally {
    await db.query(`drop table ${events}`)
  }
})

test('tells a column that is called share from a lock', async () => {
  assert.match((await planOf(`select n as share from ${notes}`)).text, /r_rows/)
  assert.match((await planOf(`select n from ${notes} lock in share mode`)).note, /writes or locks/)
})

const writes = {
  'an update': `update ${notes} set n = n + 1`,
  'an insert that is not transactional': `insert into ${log} select 1`,
  'a function in a read': `select * from ${notes} where id = ${addLog}()`,
  'a function in a write': `update ${notes} set n = 1 where id = ${addLog}()`,
  'a function in a view': `insert ignore into ${notes} select id + 10, n from ${view}`,
  'a sequence in a read': `select * from ${notes} where id = nextval(${counter})`,
  'a sequence in a write': `update ${notes} set n = next value for ${counter}`,
  'several statements': `select 1; insert into ${log} values (1)`,
  'a comment that runs': `/*! insert into ${log} */ select 1`,
}

for (const [name, sql] of Object.entries(writes)) {
  test(`does not run again ${name}`, async () => {
    let after
    const record = await app.record(async () => {
      await db.query(sql)
      after = await state()
    })
    const plan = await app.plan(record)
    assert.ok(plan.error ?? plan.note)
    assert.deepEqual(await state(), after)
  })
}

test("neither waits for the app's locks nor ends its transaction", async () => {
  await db.beginTransaction()
  await db.query(`update ${notes} set n = -1 where id = 2`)
  assert.match((await planOf(`select * from ${notes} where id = 2 for update`)).text, /const/)
  assert.deepEqual((await db.query('select @@in_transaction as open'))[0], [{ open: 1 }])
  await db.rollback()
})

test('gives JSON, and says why it cannot plan without the values', async () => {
  const [query] = (await app.record(() => db.execute(`select * from ${notes} where n = ?`, [1]))).queries
  assert.equal(JSON.parse((await explainStored(query, { format: 'json' })).text).query_block.select_id, 1)
  assert.match((await explainStored({ ...query, params: null }, {})).error, /no generic plans/)
})

test.run()
