import { realProcess } from '../../../real-process'
import type { Loose } from '../context'
import { wrap } from '../hooks/wrap'
import type { Driver } from '../track'
import { changedRows, type SqliteAccess, sqliteHandles, sqliteValues } from './sqlite-source'
import { type RowCounters, watchDatabases, watchStatements } from './sync-sqlite'

const counters: RowCounters = { run: (result, sql) => changedRows(sql, result?.changes) }

/** Nothing tells when an app loads a built-in module, so we do, without Node's warning that it is experimental. */
function loadQuietly(): Loose {
  const { emitWarning } = realProcess
  realProcess.emitWarning = () => {}
  try {
    return realProcess.getBuiltinModule('node:sqlite')
  } finally {
    realProcess.emitWarning = emitWarning
  }
}

/** These getters throw for a statement that is finalized, and the app must get the error of its own call. */
function orNothing<Value>(read: () => Value): Value | undefined {
  try {
    return read()
  } catch {
    return undefined
  }
}

export function patchNodeSqlite(): void {
  const sqlite = loadQuietly()
  if (!sqlite) return
  const { DatabaseSync, StatementSync } = sqlite
  const access: SqliteAccess = {
    file: (database) => orNothing(() => database.location()),
    isOpen: (database) => orNothing(() => database.isOpen ?? true) ?? false,
    all: (database, sql, values) => database.prepare(sql).all(...values),
    open: (file) => new DatabaseSync(file, { readOnly: true }),
  }
  const { unknown, see, source } = sqliteHandles(access)
  const driver: Driver = { name: 'node:sqlite', dialect: 'sqlite', source }
  const databases = new WeakMap<object, object>()
  watchDatabases(driver, DatabaseSync.prototype, (statement, database) => {
    databases.set(statement, database)
    see(database)
  })
  watchStatements(
    driver,
    StatementSync.prototype,
    (statement, args) => ({
      database: databases.get(statement) ?? unknown,
      sql: orNothing(() => statement.sourceSQL),
      values: sqliteValues(args),
    }),
    counters,
  )
  // Each store has a class of its own.
  wrap(DatabaseSync.prototype, 'createTagStore', (database, create, args) => {
    const store = create.apply(database, args)
    watchStatements(
      driver,
      Object.getPrototypeOf(store),
      (self, [strings, ...values]) => ({
        database: orNothing(() => self.db),
        sql: Array.isArray(strings) ? strings.join('?') : undefined,
        values,
      }),
      counters,
    )
    return store
  })
}
