// better-sqlite3, libsql and node:sqlite have much the same methods.
import type { Loose } from '../context'
import { wrap, wrapOwn } from '../hooks/wrap'
import { attempt, begin, type Driver, fail, type Running, succeed } from '../track'

interface Call {
  database: object | undefined
  sql: unknown
  values: unknown
}

/** By method. */
export type RowCounters = Record<string, (result: Loose, sql: string) => unknown>

const rowCounters: RowCounters = {
  run: (result) => result?.changes,
  get: (result) => (result === undefined ? 0 : 1),
  all: (result) => result?.length,
}

/** libsql's `all` calls its own `iterate`. */
let busy: unknown

/** Only the time inside the iterator counts, not what the app does between rows. */
function watchIterator(running: Running, iterator: Loose): void {
  let rows = 0
  let spentMs = performance.now() - running.start
  for (const name of ['next', 'return']) {
    wrapOwn(iterator, name, (self, method, args) => {
      const before = performance.now()
      try {
        const step = method.apply(self, args)
        spentMs += performance.now() - before
        if (step?.done) succeed(running, rows, spentMs)
        else rows++
        return step
      } catch (error) {
        fail(running, error, spentMs + performance.now() - before)
        throw error
      }
    })
  }
}

export function watchStatements(
  driver: Driver,
  prototype: object,
  describe: (self: Loose, args: Loose[]) => Call,
  ownCounters: RowCounters = {},
): void {
  for (const name of ['run', 'get', 'all', 'iterate']) {
    const countRows = ownCounters[name] ?? rowCounters[name]
    wrap(prototype, name, (statement, method, args) => {
      if (busy === statement) return method.apply(statement, args)
      const { database, sql, values } = describe(statement, args)
      const running = begin(driver, database, sql, values)
      if (!running.recording) return method.apply(statement, args)
      const outer = busy
      busy = statement
      try {
        const result = attempt(running, () => method.apply(statement, args))
        if (countRows) succeed(running, countRows(result, sql as string))
        else watchIterator(running, result)
        return result
      } finally {
        busy = outer
      }
    })
  }
}

/** A statement that does not compile counts as a failed query. */
export function watchDatabases(
  driver: Driver,
  prototype: object,
  prepared: (statement: Loose, database: Loose, sql: string) => void,
): void {
  wrap(prototype, 'exec', (database, exec, args) => {
    const running = begin(driver, database, args[0], undefined)
    const result = attempt(running, () => exec.apply(database, args))
    succeed(running, null)
    return result
  })
  wrap(prototype, 'prepare', (database, prepare, args) => {
    let statement: unknown
    try {
      statement = prepare.apply(database, args)
    } catch (error) {
      fail(begin(driver, database, args[0], undefined), error)
      throw error
    }
    prepared(statement, database, args[0])
    return statement
  })
}
