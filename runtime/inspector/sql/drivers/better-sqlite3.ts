import type { Loose } from '../context'
import type { Target } from '../hooks/target'
import { wrap } from '../hooks/wrap'
import type { Driver } from '../track'
import { type SqliteAccess, sqliteSource, sqliteValues } from './sqlite-source'
import { watchDatabases, watchStatements } from './sync-sqlite'

const bound = new WeakMap<object, unknown[]>()

const accessThrough = (Database: Loose): SqliteAccess => ({
  file: ({ name, memory }) => (memory ? undefined : name),
  isOpen: ({ open }) => open,
  all: (database, sql, values) => database.prepare(sql).all(values),
  open: (file) => new Database(file, { readonly: true, fileMustExist: true }),
})

const driver: Driver = {
  name: 'better-sqlite3',
  dialect: 'sqlite',
  source: (database) => sqliteSource(accessThrough(database.constructor), database),
}

function patchStatements(prototype: Loose): void {
  if (!prototype) return
  watchStatements(driver, prototype, (statement, args) => ({
    database: statement?.database,
    sql: statement?.source,
    values: sqliteValues(bound.get(statement) ?? args),
  }))
  wrap(prototype, 'bind', (statement, bind, args) => {
    const result = bind.apply(statement, args)
    bound.set(statement, args)
    return result
  })
}

export const betterSqlite3Targets: Target[] = [
  // Transactions and pragmas get their statements straight from the addon.
  {
    package: 'better-sqlite3',
    files: ['*.node'],
    patch: (addon) => patchStatements(addon.Statement?.prototype),
  },
  {
    package: 'better-sqlite3',
    files: ['lib/index.js'],
    // The addon may come from elsewhere, by the `nativeBinding` option.
    patch: (Database) =>
      watchDatabases(driver, Database.prototype, (statement) =>
        patchStatements(Object.getPrototypeOf(statement)),
      ),
  },
]
