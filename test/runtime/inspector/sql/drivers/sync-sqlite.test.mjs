import assert from 'node:assert/strict'
import { join } from 'node:path'
import Libsql from 'libsql'
import { needs, nodeBinary } from '../../../../support/needs.mjs'
import { project, run } from '../../../../support/project.mjs'
import { suite } from '../../../../support/suite.mjs'
import { betterSqlite3, fromNative, texts } from '../inspected.mjs'
import { checks, openBefore } from './sync-sqlite-checks.mjs'

function suiteFor(driver, Database, skip) {
  const test = suite(driver, { skip })
  const given = { driver }
  const opening = !skip && openBefore(Database)
  test.before(async () => Object.assign(given, await opening))
  test.after(() => given.app.close())
  for (const [name, check] of Object.entries(checks)) test(name, () => check(given))
  return { test, given }
}

const Database = !needs.native && fromNative(betterSqlite3)
suiteFor('libsql', Libsql).test.run()
const { test, given } = suiteFor('better-sqlite3', Database, needs.native)

test('records transactions, pragmas and bound values', async () => {
  const { db, app } = given
  const record = await app.record(() => {
    db.transaction(() => db.prepare('select ?').bind(5).get())()
    db.pragma('user_version')
  })
  assert.deepEqual(texts(record), ['BEGIN', 'select ?', 'COMMIT', 'PRAGMA user_version'])
  assert.deepEqual(record.queries[1].params, [5])
})

test('ends an iterator that is left early', async () => {
  const { queries } = await given.app.record(() => {
    const [first] = given.db.prepare('select * from notes').iterate()
    assert.equal(first.id, 1)
  })
  assert.deepEqual([queries[0].rows, queries[0].unfinished], [1, undefined])
})

test('plans from the file once the app has closed it', async () => {
  const db = new Database(join(project(), 'app.db'))
  db.exec('create table a (id integer primary key)')
  const record = await given.app.record(() =>
    db.prepare('select * from a where id in (select id + 1 from a)').all(),
  )
  db.close()
  assert.match((await given.app.plan(record)).text, /^SEARCH a .*\nLIST SUBQUERY 1\n {2}SCAN a/)
})

test.run()

const builtIn = suite('node:sqlite', { skip: needs.nodes })

for (const major of [22, 24]) {
  builtIn(`passes the same checks on Node ${major}`, async () => {
    const { code, stdout, stderr } = await run([join(import.meta.dirname, 'node-sqlite-child.mjs')], {
      command: nodeBinary(major),
    })
    assert.equal(code, 0, stderr)
    assert.deepEqual(stdout.trim().split('\n'), Object.keys(checks))
  })
}

builtIn.run()
