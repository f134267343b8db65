import { isBuiltin } from 'node:module'
import { IN_MEMORY } from '../location'
import type { Database, Param } from './database'
import { loadOptional } from './packages'
import { blockColumns, requestColumns } from './rows'
import { fileIdentity, prepareFile } from './sqlite-file'

/** What node:sqlite and libsql have in common. libsql aborts the process on a boolean or a lone Buffer. */
interface Driver {
  exec(sql: string): void
  prepare(sql: string): Statement
  close(): void
}

interface Statement {
  run(...params: (Param | Uint8Array)[]): { changes: number | bigint }
  all(...params: Param[]): unknown[]
}

/** Short, because the thread can do nothing else meanwhile; the caller tries again. */
const BUSY_TIMEOUT_MS = 100
const MAX_STATEMENTS = 200

const INSERT_DOCUMENTS = `INSERT INTO dumpdie_documents (seq, document)
  SELECT ? + (value->>0), CAST(substr(?, value->>1, value->>2) AS TEXT) FROM json_each(?)`

function connect(path: string): Driver {
  const Connection: new (path: string) => Driver = isBuiltin('node:sqlite')
    ? require('node:sqlite').DatabaseSync
    : loadOptional('libsql', 'Run `npm install libsql`, or use Node 22.13 or later')
  return new Connection(path)
}

function insertSql(table: string, { numbers, texts }: typeof requestColumns): string {
  const columns = [...numbers, ...texts]
  return `INSERT INTO ${table} (seq, ${columns}) VALUES (? + ?${', ?'.repeat(columns.length)})`
}

export function openSqlite(path: string, create: boolean): Database {
  const inMemory = path === IN_MEMORY
  if (!inMemory) prepareFile(path, create)
  const identity = inMemory ? '' : fileIdentity(path)
  const driver = connect(path)
  driver.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`)
  const statements = new Map<string, Statement>()
  let tuned = false

  function prepared(sql: string): Statement {
    if (statements.size > MAX_STATEMENTS) statements.clear()
    const statement = statements.get(sql) ?? driver.prepare(sql)
    statements.set(sql, statement)
    return statement
  }

  const value = (sql: string, ...params: Param[]): number =>
    Object.values(prepared(sql).all(...params)[0] as object)[0]

  async function transaction<Result>(body: () => Result | Promise<Result>): Promise<Result> {
    // Not at opening: a file that we refuse must stay as it was.
    if (!tuned) {
      driver.exec(`PRAGMA page_size = 16384; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;
        PRAGMA journal_size_limit = ${32 << 20}; PRAGMA cache_size = -16000; PRAGMA secure_delete = OFF`)
      tuned = true
    }
    driver.exec('BEGIN IMMEDIATE')
    try {
      const result = await body()
      driver.exec('COMMIT')
      return result
    } catch (error) {
      statements.clear()
      try {
        driver.exec('ROLLBACK')
      } catch {
        // After a full disk or an I/O error, SQLite has rolled back already.
      }
      throw error
    }
  }

  return {
    kind: 'sqlite',
    query: async <Row>(sql: string, params: Param[] = []) => prepared(sql).all(...params) as Row[],
    run: async (sql) => driver.exec(sql),

    async version() {
      // Through `exec`, whose errors carry a code under libsql too.
      driver.exec('SELECT 1 FROM sqlite_schema LIMIT 1')
      const [{ version, tables, ours }] =
        prepared(`SELECT (SELECT user_version FROM pragma_user_version) AS version,
        count(*) AS tables, total(name GLOB 'dumpdie_*') AS ours FROM sqlite_schema`).all() as [
          { version: number; tables: number; ours: number },
        ]
      if (tables > 0 && ours === 0)
        throw new Error("it is another program's database. Give dumpdie a file of its own")
      return version
    },

    migrate: (change) => transaction(async () => driver.exec(`PRAGMA user_version = ${await change()}`)),

    append: (rows, drops, { maxRequests }) =>
      transaction(() => {
        const base = value('SELECT last_seq FROM dumpdie_state')
        const stored = 'SELECT count(*) FROM dumpdie_requests WHERE started_at = ? AND id = ?'
        if (value(stored, ...rows.lastKey) > 0) return base
        const request = prepared(insertSql('dumpdie_requests', requestColumns))
        for (const row of rows.requests) request.run(base, ...row)
        const block = prepared(insertSql('dumpdie_blocks', blockColumns))
        for (const row of rows.blocks) block.run(base, ...row)
        prepared(INSERT_DOCUMENTS).run(base, rows.bytes, JSON.stringify(rows.documents))
        const last = base + rows.requests.length
        const update = 'UPDATE dumpdie_state SET last_seq = ?, dropped = dropped + ?, max_requests = ?'
        prepared(update).run(last, drops, maxRequests)
        return last
      }),

    remove: (from, to) =>
      transaction(() => {
        const removeFrom = (table: string): number =>
          Number(prepared(`DELETE FROM ${table} WHERE seq BETWEEN ? AND ?`).run(from, to).changes)
        prepared('UPDATE dumpdie_state SET first_seq = max(first_seq, ?)').run(to + 1)
        removeFrom('dumpdie_documents')
        removeFrom('dumpdie_blocks')
        return removeFrom('dumpdie_requests')
      }),

    reclaim: async () => driver.exec('VACUUM; PRAGMA wal_checkpoint(TRUNCATE)'),
    isStale: () => !inMemory && fileIdentity(path) !== identity,

    close() {
      try {
        // libsql closes only once its statements are collected, too late for SQLite's own last checkpoint.
        if (tuned && fileIdentity(path) === identity) driver.exec('PRAGMA wal_checkpoint(PASSIVE)')
        driver.close()
      } catch {
        // What was committed is in the journal, and the next opening finds it.
      }
    },
  }
}
