import { realProcess } from '../../store/real-process'
import type { Loose } from '../context'
import type { Driver } from '../track'
import { type SqliteAccess, sqliteSource, sqliteValues, unknownSqliteSource } from './sqlite-source'
import { watchDatabases, watchStatements } from './sync-sqlite'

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
  const unknown = DatabaseSync.prototype
  const driver: Driver = {
    name: 'node:sqlite',
    dialect: 'sqlite',
    source: (database) => (database === unknown ? unknownSqliteSource : sqliteSource)(access, database),
  }
  const databases = new WeakMap<object, object>()
  watchDatabases(driver, DatabaseSync.prototype, (statement, database) => databases.set(statement, database))
  watchStatements(driver, StatementSync.prototype, (statement, args) => ({
    database: databases.get(statement) ?? unknown,
    sql: orNothing(() => statement.sourceSQL),
    values: sqliteValues(args),
  }))
  if (!DatabaseSync.prototype.createTagStore) return
  const probe = new DatabaseSync(':memory:')
  watchStatements(driver, Object.getPrototypeOf(probe.createTagStore()), (store, [strings, ...values]) => ({
    database: orNothing(() => store.db),
    sql: Array.isArray(strings) ? strings.join('?') : undefined,
    values,
  }))
  probe.close()
}
