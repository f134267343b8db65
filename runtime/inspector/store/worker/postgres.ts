import type { Pool, PoolClient } from 'pg'
import type { Database, Param } from './database'
import { loadOptional } from './packages'
import { blockColumns, requestColumns } from './rows'

const CONNECT_TIMEOUT_MS = 5000
const QUERY_TIMEOUT_MS = 15_000
/** "dump" in ASCII. */
const MIGRATION_LOCK = 0x64756d70
const INT8 = 20
// A server goes on waiting for a lock after its client has given up, and our retries would use up its
// connections. The limit is set for one statement at a time, since a pooler may lend the session to the app.
const LOCK_TIMEOUT_MS = 1000
const WAITING_BRIEFLY = `set_config('lock_timeout', '${LOCK_TIMEOUT_MS}', true) IS NOT NULL`

function insertSql(table: string, { numbers, texts }: typeof requestColumns, param: string): string {
  const values = [...numbers, ...texts].map(
    (_, at) => `(r->>${at + 1})${at < numbers.length ? '::bigint' : ''}`,
  )
  return `INSERT INTO ${table} (seq, ${numbers}, ${texts})
    SELECT base + (r->>0)::bigint, ${values} FROM state, jsonb_array_elements(${param}::jsonb) AS r`
}

// Each write is one statement, so no lock is held while a slow or lost host is waited for. The lock on the
// state row numbers requests in the order of their commits.
const APPEND = `
  WITH state AS (
    UPDATE dumpdie_state SET last_seq = last_seq + $1, dropped = dropped + $2, max_requests = $3
    WHERE ${WAITING_BRIEFLY} AND NOT EXISTS (SELECT FROM dumpdie_requests WHERE started_at = $4 AND id = $5)
    RETURNING last_seq - $1 AS base, last_seq
  ),
  requests AS (${insertSql('dumpdie_requests', requestColumns, '$6')}),
  blocks AS (${insertSql('dumpdie_blocks', blockColumns, '$7')}),
  documents AS (
    INSERT INTO dumpdie_documents (seq, document)
    SELECT base + (r->>0)::bigint, convert_from(substr($9::bytea, (r->>1)::int, (r->>2)::int), 'UTF8')
    FROM state, jsonb_array_elements($8::jsonb) AS r
  )
  SELECT coalesce((SELECT last_seq FROM state), last_seq) AS last FROM dumpdie_state`

// Each DELETE waits for the state row, so two hosts that clean at once cannot deadlock.
const RANGE = 'seq BETWEEN $1 AND (SELECT bound FROM state)'
const REMOVE = `
  WITH state AS (
    UPDATE dumpdie_state SET first_seq = greatest(first_seq, $2::bigint + 1) WHERE ${WAITING_BRIEFLY}
    RETURNING $2::bigint AS bound
  ),
  documents AS (DELETE FROM dumpdie_documents WHERE ${RANGE}),
  blocks AS (DELETE FROM dumpdie_blocks WHERE ${RANGE}),
  requests AS (DELETE FROM dumpdie_requests WHERE ${RANGE} RETURNING 1)
  SELECT count(*) AS count FROM requests`

const TABLES = ['schema', 'state', 'requests', 'documents', 'blocks'].map((name) => `dumpdie_${name}`)

const ignore = (): void => {}

export function openPostgres(url: string): Database {
  const pg = loadOptional<typeof import('pg')>('pg', 'Run `npm install pg`')
  // Both limits are kept on our side, since poolers refuse server settings at connection.
  const pool = new pg.Pool({
    connectionString: url,
    fallback_application_name: 'dumpdie',
    max: 1,
    keepAlive: true,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    query_timeout: QUERY_TIMEOUT_MS,
    types: { getTypeParser: (type: number) => (type === INT8 ? Number : pg.types.getTypeParser(type)) },
  })
  // A lost connection fails the query that is using it, and the pool makes another for the next.
  pool.on('error', ignore).on('connect', (client) => client.on('error', ignore))
  let session: Pool | PoolClient = pool

  async function query<Row>(sql: string, params: Param[] = []): Promise<Row[]> {
    let count = 0
    const numbered = sql.replaceAll('?', () => `$${++count}`)
    return (await session.query(numbered, params)).rows
  }

  return {
    kind: 'postgres',
    query,
    run: async (sql) => void (await session.query(sql)),

    async version() {
      // Not `to_regclass`, whose cache can miss a table that was made while we waited for the lock.
      const tables = await query<{ name: string }>(`SELECT relname AS name FROM pg_class 
        JOIN pg_namespace ON pg_namespace.oid = relnamespace
        WHERE relname IN (${TABLES.map((name) => `'${name}'`)}) AND nspname = ANY (current_schemas(false))`)
      if (!tables.some(({ name }) => name === 'dumpdie_schema')) return 0
      // All work starts here, so this is where a locked table is met.
      await session.query(`SET LOCAL lock_timeout = ${LOCK_TIMEOUT_MS};
        LOCK ${tables.map(({ name }) => name)} IN ACCESS SHARE MODE`)
      return (await query<{ version: number }>('SELECT version FROM dumpdie_schema'))[0]?.version ?? 0
    },

    async migrate(change) {
      const client = await pool.connect()
      session = client
      try {
        await client.query(`BEGIN ISOLATION LEVEL READ COMMITTED;
          SET LOCAL idle_in_transaction_session_timeout = ${QUERY_TIMEOUT_MS};
          SELECT pg_advisory_xact_lock(${MIGRATION_LOCK})`)
        await client.query(`UPDATE dumpdie_schema SET version = ${await change()}; COMMIT`)
      } finally {
        session = pool
        // Ending the connection rolls back whatever failed.
        client.release(true)
      }
    },

    async append({ requests, blocks, documents, bytes, lastKey }, drops, { maxRequests }) {
      const lists = [requests, blocks, documents].map((rows) => JSON.stringify(rows))
      const { rows } = await pool.query(APPEND, [
        requests.length,
        drops,
        maxRequests,
        ...lastKey,
        ...lists,
        bytes,
      ])
      return rows[0].last
    },

    remove: async (from, to) => (await pool.query(REMOVE, [from, to])).rows[0].count,
    // That is autovacuum's work.
    reclaim: async () => {},
    isStale: () => false,
    close: () => void pool.end().catch(ignore),
  }
}
