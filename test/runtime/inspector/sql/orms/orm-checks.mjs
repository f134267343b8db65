import assert from 'node:assert/strict'
import { join } from 'node:path'
import { mariadbUrl, needs, postgresUrl } from '../../../../support/needs.mjs'
import { project } from '../../../../support/project.mjs'
import { suite } from '../../../../support/suite.mjs'
import {
  betterSqlite3,
  fromDatabases,
  fromNative,
  inspected,
  mysqlSettings,
  sourceLine,
  uniqueName,
} from '../inspected.mjs'

const sqliteFile = () => join(project(), 'app.db')

/** For each driver: what it needs, its module, and where its database is. */
export const drivers = {
  pg: { skip: needs.postgres, load: () => fromDatabases('pg'), place: () => postgresUrl },
  postgres: { skip: needs.postgres, load: () => fromDatabases('postgres-3'), place: () => postgresUrl },
  mysql2: {
    skip: needs.mariadb,
    load: () => fromDatabases('mysql2'),
    place: () => mysqlSettings(mariadbUrl),
  },
  mariadb: {
    skip: needs.mariadb,
    load: () => fromDatabases('mariadb'),
    place: () => mysqlSettings(mariadbUrl),
  },
  sqlite3: { skip: needs.native, load: () => fromNative('sqlite3'), place: sqliteFile },
  'better-sqlite3': { skip: needs.native, load: () => fromNative(betterSqlite3), place: sqliteFile },
}

/**
 * Tests one ORM on one driver. `open(table, place, module)` gives `raw(sql)`, `close()` and the app's functions
 * `find(id)`, `findLater(id)` and `insert(id)`, whose lines that query end in a comment with their name.
 */
export function testPair(orm, driver, open) {
  const { skip, load, place } = drivers[driver]
  const test = suite(`${orm} on ${driver}`, { skip })
  const table = uniqueName('notes')
  const onTable = ({ queries }) => queries.filter(({ tables }) => tables.some((name) => name.endsWith(table)))
  let app
  let db

  test.before(async () => {
    db = await open(table, place(), load())
    await db.raw(`create table ${table} (id integer primary key)`)
    app = await inspected()
  })
  test.after(async () => {
    await db.raw(`drop table ${table}`)
    await Promise.all([db.close(), app.close()])
  })

  for (const name of ['insert', 'find', 'findLater']) {
    test(`starts the stack at the app's line in ${name}`, async () => {
      const queries = onTable(await app.record(() => db[name](1)))
      assert.notEqual(queries.length, 0)
      for (const query of queries) {
        assert.deepEqual([query.driver, query.error], [driver, null])
        assert.match(sourceLine(query.stack[0]), new RegExp(`// ${name}$`), query.sql)
      }
    })
  }

  test("starts at a line of the app for a transaction's own statements too", async () => {
    const { queries } = await app.record(async () => {
      await db.insert(2)
    })
    assert.notEqual(queries.length, 0)
    for (const { sql, stack } of queries) assert.equal(stack[0]?.app, true, sql)
  })

  test('flags N+1 with its line, and plans the query', async () => {
    const record = await app.record(async () => {
      for (const id of [1, 2, 3]) await db.find(id)
    })
    const { queries, nPlusOne } = record.queryGroups.find((group) => group.nPlusOne)
    assert.match(sourceLine(nPlusOne.frame), /\/\/ find$/)
    assert.equal((await app.plan(record, queries[0])).error, undefined)
  })

  test('gives requests that wait for the pool their own queries and lines', async () => {
    const ids = Array.from({ length: 30 }, (_, n) => 1000 + n)
    const records = await Promise.all(ids.map((id) => app.record(() => db.find(id))))
    for (const [n, record] of records.entries()) {
      const [{ sql, params, stack }, ...others] = onTable(record)
      assert.deepEqual([JSON.stringify([sql, params]).match(/\b1\d{3}\b/g), others], [[String(ids[n])], []])
      assert.match(sourceLine(stack[0]), /\/\/ find$/)
    }
  })

  test.run()
}
