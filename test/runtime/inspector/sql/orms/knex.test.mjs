import { fromDatabases } from '../inspected.mjs'
import { testPair } from './orm-checks.mjs'

const knex = fromDatabases('knex')
const dialects = {
  pg: 'postgres',
  mysql2: 'mysql2',
  mariadb: 'mariadb',
  sqlite3: 'sqlite3',
  'better-sqlite3': 'better-sqlite3',
}

for (const [driver, dialect] of Object.entries(dialects)) {
  testPair('Knex', driver, (table, place, module) => {
    class Client extends fromDatabases(`knex/lib/dialects/${dialect}`) {
      _driver() {
        return driver === 'mariadb' ? fromDatabases('mariadb/callback') : module
      }
    }
    const connection = driver.includes('sqlite') ? { filename: place } : place
    const db = knex({ client: Client, connection, pool: { min: 0, max: 2 }, useNullAsDefault: true })
    return {
      raw: (sql) => db.raw(sql),
      close: () => db.destroy(),
      async find(id) {
        await db(table).where({ id }) // find
      },
      async findLater(id) {
        return db(table).where({ id }).first() // findLater
      },
      insert: (id) =>
        db.transaction(async (inside) => {
          await inside(table).insert({ id }) // insert
        }),
    }
  })
}
