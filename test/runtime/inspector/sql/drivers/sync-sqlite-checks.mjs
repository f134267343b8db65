import assert from 'node:assert/strict'
import { setTimeout as sleep } from 'node:timers/promises'
import { assertRecorded, inspected, sourceLine, texts } from '../inspected.mjs'

/** Opens a database and prepares a statement, and only then turns the inspector on. */
export async function openBefore(Database) {
  const db = new Database(':memory:')
  db.exec(
    "create table notes (id integer primary key, text text); insert into notes values (1, 'a'), (2, 'b')",
  )
  const early = db.prepare('select * from notes where id = ?')
  // Lets the other drivers of a test file get this far too.
  await undefined
  return { db, early, app: await inspected() }
}

/** What holds for better-sqlite3, libsql and node:sqlite alike. */
export const checks = {
  'records each form': ({ app, db, driver }) =>
    assertRecorded(app, driver, {
      get: (n) => db.prepare('select ?').get(n),
      all: (n) => db.prepare('select ?').all(n),
      named: (n) => db.prepare('select :n').all({ n }),
      iterate: (n) => [...db.prepare('select ?').iterate(n)],
    }),

  async 'counts rows, and gives results as before'({ app, db }) {
    const { queries, result } = await app.record(() => {
      db.exec('begin')
      const { changes } = db.prepare('update notes set text = ?').run('c')
      const missing = db.prepare('select * from notes where id = 9').get()
      db.exec('rollback')
      return [changes, missing]
    })
    assert.deepEqual(result, [2, undefined])
    assert.deepEqual(
      queries.map(({ rows, tables }) => [rows, tables]),
      [
        [null, []],
        [2, ['notes']],
        [0, ['notes']],
        [null, []],
      ],
    )
  },

  async 'counts no rows for what follows a write'({ app, db }) {
    const { queries } = await app.record(() => {
      for (const sql of [
        'begin',
        'update notes set text = null',
        'create table tags (note references notes on delete cascade)',
        'rollback',
      ])
        db.prepare(sql).run()
    })
    assert.deepEqual(
      queries.map(({ rows }) => rows),
      [0, 2, 0, 0],
    )
  },

  async 'keeps errors of compiling and of running'({ app, db }) {
    const { queries } = await app.record(() => {
      assert.throws(() => db.prepare('select nope'), /no such column/)
      assert.throws(() => db.prepare('insert into notes (id) values (?)').run(1), /UNIQUE/)
    })
    assert.match(queries[0].error, /no such column/)
    assert.match(queries[1].error, /UNIQUE/)
  },

  async 'times an iterator without the time between its rows'({ app, db }) {
    const { queries, durationMs } = await app.record(async () => {
      for (const _ of db.prepare('select * from notes').iterate()) await sleep(100)
    })
    assert.equal(queries[0].rows, 2)
    assert.ok(queries[0].durationMs < durationMs - 190)
  },

  async "plans a write in the midst of the app's transaction, and leaves both alone"({ app, db }) {
    db.exec("begin; insert into notes values (3, 'c')")
    const record = await app.record(() =>
      db.prepare('update notes set text = text || :more where id = :id').run({ more: '!', id: 3 }),
    )
    assert.match((await app.plan(record)).text, /^SEARCH notes USING INTEGER PRIMARY KEY/)
    assert.equal(db.prepare('select text from notes where id = 3').get().text, 'c!')
    db.exec('rollback')
  },

  async 'flags N+1 with its line'({ app, db }) {
    const { queryGroups, hasNPlusOne } = await app.record(() => {
      for (const id of [1, 2, 3]) db.prepare('select text from notes where id = ?').get(id) // guilty
    })
    assert.equal(hasNPlusOne, true)
    assert.match(sourceLine(queryGroups[0].nPlusOne.frame), /guilty$/)
  },

  async 'records a statement that was prepared earlier'({ app, early, driver }) {
    const record = await app.record(() => early.get(1))
    assert.deepEqual([record.queries[0].params, record.queries[0].rows], [[1], 1])
    if (driver === 'libsql') return assert.match(record.queries[0].sql, /does not tell the text/)
    assert.deepEqual(texts(record), ['select * from notes where id = ?'])
    assert.match((await app.plan(record)).text, /^SEARCH notes/)
  },
}
