import type { Database, State } from './database'

/** The statements that take a store from one version to the next. */
export type Migration = Record<Database['kind'], string>

// Lists scan the narrow table, so a record's text is kept apart. The one index is in order of time, which
// makes an insert cost the same in a full store as in an empty one.
const tablesV1 = (int: string, text: string, clustered: string, random: string): string => `
  CREATE TABLE dumpdie_requests (
    seq ${int} PRIMARY KEY, started_at ${int} NOT NULL, duration_us ${int} NOT NULL,
    query_count ${int} NOT NULL, query_us ${int} NOT NULL, dump_count ${int} NOT NULL, flags ${int} NOT NULL,
    status ${int}, method ${text} NOT NULL, route ${text}, path ${text} NOT NULL, search ${text} NOT NULL,
    id ${text} NOT NULL
  );
  CREATE UNIQUE INDEX dumpdie_requests_by_time ON dumpdie_requests (started_at, id);
  CREATE TABLE dumpdie_documents (seq ${int} PRIMARY KEY, document TEXT NOT NULL);
  CREATE TABLE dumpdie_blocks (
    seq ${int} NOT NULL, ordinal ${int} NOT NULL, started_at ${int} NOT NULL, duration_us ${int} NOT NULL,
    query_count ${int} NOT NULL, query_us ${int} NOT NULL, flags ${int} NOT NULL, line ${int},
    name ${text} NOT NULL, file ${text}, search ${text} NOT NULL, PRIMARY KEY (seq, ordinal)
  ) ${clustered};
  CREATE TABLE dumpdie_state (
    store_id ${int} NOT NULL PRIMARY KEY, first_seq ${int} NOT NULL, last_seq ${int} NOT NULL,
    dropped ${int} NOT NULL, max_requests ${int} NOT NULL
  );
  INSERT INTO dumpdie_state VALUES (${random}, 1, 0, 0, 0);`

/** A released migration is never edited: add the next one, and a fixture of the store that it makes. */
export const migrations: Migration[] = [
  {
    sqlite: tablesV1('INTEGER', 'TEXT', 'WITHOUT ROWID', 'abs(random() % 1000000000)'),
    // "C" sorts as SQLite does. The tuple target spares a record of ordinary size from being compressed.
    postgres: `${tablesV1('BIGINT', 'TEXT COLLATE "C"', '', 'floor(random() * 1000000000)')}
      ALTER TABLE dumpdie_documents SET (toast_tuple_target = 8160);
      CREATE TABLE dumpdie_schema (version INTEGER PRIMARY KEY);
      INSERT INTO dumpdie_schema VALUES (0);`,
  },
]

export const NO_STORE =
  'there is no dumpdie store there. Start the app with `inspector: true`, or name another'

/** Brings the store to the latest version, in one transaction. A newer store is refused untouched. */
export async function upgrade(database: Database, create: boolean, steps = migrations): Promise<void> {
  async function pending(): Promise<Migration[]> {
    const version = await database.version()
    if (version > steps.length) {
      throw new Error(
        `its schema is version ${version}, newer than the version ${steps.length} that this dumpdie knows. ` +
          'Upgrade dumpdie, or use another store',
      )
    }
    if (version === 0 && !create) throw new Error(NO_STORE)
    return steps.slice(version)
  }
  if ((await pending()).length === 0) return
  await database.migrate(async () => {
    // Another process may have done it while we waited for the lock.
    for (const step of await pending()) await database.run(step[database.kind])
    return steps.length
  })
}

export async function readState(database: Database): Promise<State> {
  const [state] = await database.query<State>(
    `SELECT store_id AS "storeId", first_seq AS first, last_seq AS last, dropped, max_requests AS "maxRequests"
     FROM dumpdie_state`,
  )
  if (!state) throw new Error('it is corrupt: the table dumpdie_state is empty')
  return state
}
