import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { databases, fromDatabases } from '../inspected.mjs'
import { testPair } from './orm-checks.mjs'

const byImport = (path) => import(pathToFileURL(join(databases, 'node_modules/drizzle-orm', `${path}.js`)))
const byRequire = (path) => fromDatabases(`./node_modules/drizzle-orm/${path}.cjs`)

/** Its own better-sqlite3 entry would look for that driver beside itself. */
async function onSqlite(client) {
  const { BaseSQLiteDatabase, SQLiteSyncDialect } = await byImport('sqlite-core/index')
  const { BetterSQLiteSession } = await byImport('better-sqlite3/session')
  const dialect = new SQLiteSyncDialect()
  return new BaseSQLiteDatabase('sync', dialect, new BetterSQLiteSession(client, dialect))
}

const pairs = {
  pg: [byImport, 'pg', 'node-postgres', (place, pg) => new pg.Pool({ connectionString: place, max: 2 })],
  postgres: [byRequire, 'pg', 'postgres-js', (place, postgres) => postgres(place, { max: 2 })],
  mysql2: [
    byRequire,
    'mysql',
    'mysql2',
    (place, mysql) => mysql.createPool({ ...place, connectionLimit: 2 }).promise(),
  ],
  'better-sqlite3': [byImport, 'sqlite', undefined, (place, Database) => new Database(place)],
}

for (const [driver, [load, dialect, entry, connect]] of Object.entries(pairs)) {
  testPair('Drizzle', driver, async (name, place, module) => {
    const { eq } = await load('index')
    const core = await load(`${dialect}-core/index`)
    const table = core[`${dialect}Table`](name, { id: (core.integer ?? core.int)() })
    const client = connect(place, module)
    const db = entry ? (await load(`${entry}/index`)).drizzle(client) : await onSqlite(client)
    return {
      raw: (sql) => (entry ? db.execute(sql) : db.run(sql)),
      close: () => (entry ? client.end() : client.close()),
      async find(id) {
        await db.select().from(table).where(eq(table.id, id)) // find
      },
      async findLater(id) {
        return db.$count(table, eq(table.id, id)) // findLater
      },
      async insert(id) {
        await db.insert(table).values({ id }) // insert
      },
    }
  })
}
