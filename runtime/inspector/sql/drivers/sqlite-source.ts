import { randomUUID } from 'node:crypto'
import { resolve } from 'node:path'
import type { Loose } from '../context'
import type { Row, Session, Source } from '../raw-query'

/** What differs between SQLite's drivers when a plan is taken. */
export interface SqliteAccess {
  /** '' or ':memory:' where there is none. */
  file(database: Loose): string | null | undefined
  isOpen(database: Loose): boolean
  all(database: Loose, sql: string, values: unknown[]): Row[] | Promise<Row[]>
  /** Read-only. */
  open?(file: string): Loose
}

/**
 * Plans are taken on the app's own handle, which alone knows its memory, temporary tables and functions. That
 * is safe, as EXPLAIN QUERY PLAN only compiles. Once the handle is closed, the file is opened for reading.
 */
export function sqliteSource(access: SqliteAccess, database: object): Source {
  const name = access.file(database)
  const file = name && name !== ':memory:' && !name.startsWith('file:') ? resolve(name) : undefined
  const handle = new WeakRef(database)
  const session = (on: Loose, close: () => unknown): Session => ({
    run: async (sql, values) => access.all(on, sql, values as unknown[]),
    close,
  })
  return {
    address: file ?? randomUUID(),
    async connect() {
      const live = handle.deref()
      if (live && access.isOpen(live)) return session(live, () => {})
      if (!file || !access.open) throw new Error('The database has been closed.')
      const own = await access.open(file)
      return session(own, () => own.close())
    },
  }
}

/** For drivers whose statements do not name their database. */
export interface SqliteHandles {
  /** Stands for the database of a statement that was prepared before we came. */
  readonly unknown: object
  /** Notes a database that the app uses. */
  see(database: object): void
  source(database: object): Source
}

const MAX_HANDLES = 20

/** The unknown database is taken to be the one, among those seen since, that can compile the statement. */
export function sqliteHandles(access: SqliteAccess): SqliteHandles {
  const unknown = {}
  const known = new WeakSet<object>()
  const handles: WeakRef<object>[] = []
  async function run(sql: string, values: unknown): Promise<Row[]> {
    const open = handles
      .map((handle) => handle.deref())
      .filter((database) => database && access.isOpen(database))
    const tries = await Promise.allSettled(
      open.map(async (database) => access.all(database, sql, values as unknown[])),
    )
    const plans = tries.flatMap((tried) => (tried.status === 'fulfilled' ? [tried.value] : []))
    if (plans.length === 1) return plans[0] as Row[]
    throw new Error(
      'The driver does not tell the database of a statement that was prepared before dumpdie() was called.',
    )
  }
  return {
    unknown,
    see(database) {
      if (handles.length >= MAX_HANDLES || known.has(database)) return
      known.add(database)
      handles.push(new WeakRef(database))
    },
    source: (database) =>
      database === unknown
        ? { address: randomUUID(), connect: async () => ({ run, close() {} }) }
        : sqliteSource(access, database),
  }
}

const WRITES = /\b(?:insert|update|delete|replace)\b/i
/** These can hold such a word, as in ON DELETE or replace(), and change no row. */
const NO_WRITE = /^\s*(?:create|alter|select)\b/i

/** For drivers that pass on SQLite's own count, which is that of the last write, whatever has run since. */
export const changedRows = (sql: string, changes: unknown): unknown =>
  WRITES.test(sql) && !NO_WRITE.test(sql) ? changes : 0

/** The arguments of a statement's method, as one list or one object of named values. */
export function sqliteValues(args: unknown[]): unknown {
  const [first] = args
  if (args.length === 1 && typeof first === 'object' && first !== null) return first
  return args.some(Array.isArray) ? args.flat() : args
}
