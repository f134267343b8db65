import type { Loose } from '../context'
import type { Target } from '../hooks/target'
import type { Driver } from '../track'
import { type SqliteAccess, sqliteSource, sqliteValues } from './sqlite-source'
import { watchDatabases, watchStatements } from './sync-sqlite'

const UNKNOWN = {
  database: undefined,
  sql: '/* libsql does not tell the text of a statement prepared before dumpdie() */',
}
const prepared = new WeakMap<object, { database: object; sql: string }>()

const access: SqliteAccess = {
  file: () => undefined,
  isOpen: ({ open }) => open,
  all: (database, sql, values) => database.prepare(sql).all(values),
}

const driver: Driver = {
  name: 'libsql',
  dialect: 'sqlite',
  source: (database) => sqliteSource(access, database),
}

function patch(Database: Loose): void {
  // The class of statements is not exported.
  const probe = new Database(':memory:')
  const statements = Object.getPrototypeOf(probe.prepare('SELECT 1'))
  probe.close()
  watchStatements(driver, statements, (statement, args) => ({
    ...(prepared.get(statement) ?? UNKNOWN),
    values: sqliteValues(args),
  }))
  watchDatabases(driver, Database.prototype, (statement, database, sql) =>
    prepared.set(statement, { database, sql }),
  )
}

export const libsqlTargets: Target[] = [{ package: 'libsql', files: ['index.js'], patch }]
