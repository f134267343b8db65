import { bind, bindAll, type Callback, currentContext, type Loose } from '../context'
import type { Target } from '../hooks/target'
import { type Around, wrap } from '../hooks/wrap'
import type { Row } from '../raw-query'
import { attempt, begin, type Driver, ending, fail, type Running } from '../track'
import { changedRows, type SqliteAccess, sqliteHandles, sqliteValues } from './sqlite-source'

const rowCounters: Record<string, Callback> = {
  run() {
    return changedRows(this?.sql, this?.changes)
  },
  get: (row) => (row === undefined ? 0 : 1),
  all: (rows) => rows?.length,
  each: (count) => count,
  map: (rows) => Object.keys(rows ?? {}).length,
  exec: () => null,
}

const databases = new WeakMap<object, object>()
const bound = new WeakMap<object, unknown[]>()
/** A database's method that is running, and that makes a statement and calls the same method of that. */
let delegating: { database: object; recorded: boolean } | undefined

const isFunction = (value: unknown): boolean => typeof value === 'function'
const valuesIn = (args: unknown[]): unknown[] => args.filter((arg) => arg !== undefined && !isFunction(arg))

/** What the driver does with an error when there is no callback. */
function emitError(this: Loose, error: unknown): void {
  if (error) this.emit('error', error)
}

function withEnding(running: Running, name: string, args: Loose[]): unknown[] {
  if (!running.recording) return bindAll(args, running.context)
  const countRows = rowCounters[name] as Callback
  const given = args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1)
  const callbacks = given.splice(given.findLastIndex((arg) => !isFunction(arg)) + 1)
  if (name !== 'each') return [...given, ending(running, callbacks.at(-1) ?? emitError, countRows)]
  const [onRow = emitError, onEnd = () => {}] = callbacks
  function watchedRow(this: unknown, ...row: unknown[]): unknown {
    if (row[0]) fail(running, row[0])
    return onRow.apply(this, row)
  }
  return [...given, bind(watchedRow, running.context), ending(running, onEnd, countRows)]
}

function accessThrough({ Database, OPEN_READONLY }: Loose): SqliteAccess {
  return {
    file: ({ filename }) => filename,
    isOpen: ({ open }) => open,
    all: (database, sql, values) =>
      new Promise((resolve, reject) => {
        database.all(sql, values, (error: unknown, rows: Row[]) => (error ? reject(error) : resolve(rows)))
      }),
    open: (file) =>
      new Promise((resolve, reject) => {
        const database = new Database(file, OPEN_READONLY, (error: unknown) =>
          error ? reject(error) : resolve(database),
        )
      }),
  }
}

function patch(sqlite3: Loose): void {
  const [onDatabase, onStatement] = [sqlite3.Database.prototype, sqlite3.Statement.prototype]
  const { unknown, see, source } = sqliteHandles(accessThrough(sqlite3))
  const driver: Driver = { name: 'sqlite3', dialect: 'sqlite', source }
  for (const name of Object.keys(rowCounters)) {
    // Only the callback given here hears of a statement that does not compile.
    wrap(onDatabase, name, (database, method, args) => {
      see(database)
      const recorded = name === 'exec' || isFunction(args.at(-1))
      const running = begin(
        driver,
        database,
        recorded ? args[0] : undefined,
        sqliteValues(valuesIn(args.slice(1))),
      )
      const outer = delegating
      delegating = { database, recorded }
      try {
        return attempt(running, () => method.apply(database, withEnding(running, name, args)))
      } finally {
        delegating = outer
      }
    })
    if (name === 'map') continue
    wrap(onStatement, name, (statement, method, args) => {
      if (delegating?.recorded) return method.apply(statement, args)
      if (valuesIn(args).length) bound.set(statement, valuesIn(args))
      const database = delegating?.database ?? databases.get(statement) ?? unknown
      const running = begin(driver, database, statement.sql, sqliteValues(bound.get(statement) ?? []))
      return attempt(running, () => method.apply(statement, withEnding(running, name, args)))
    })
  }
  const keepContext: Around = (self, method, args) => method.apply(self, bindAll(args, currentContext()))
  wrap(onDatabase, 'prepare', (database, prepare, args) => {
    const statement = keepContext(database, prepare, args) as object
    databases.set(statement, database)
    see(database)
    return statement
  })
  wrap(onStatement, 'bind', (statement, method, args) => {
    bound.set(statement, valuesIn(args))
    return keepContext(statement, method, args)
  })
  for (const name of ['wait', 'close']) wrap(onDatabase, name, keepContext)
  for (const name of ['reset', 'finalize']) wrap(onStatement, name, keepContext)
}

export const sqlite3Targets: Target[] = [{ package: 'sqlite3', files: ['lib/sqlite3.js'], patch }]
