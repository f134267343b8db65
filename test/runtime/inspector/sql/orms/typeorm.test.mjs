import { fromDatabases } from '../inspected.mjs'
import { testPair } from './orm-checks.mjs'

const { DataSource, EntitySchema } = fromDatabases('typeorm')
const settings = {
  pg: (url) => ({ type: 'postgres', url, poolSize: 2 }),
  mysql2: (place) => ({ type: 'mariadb', ...place, username: place.user, poolSize: 2 }),
  'better-sqlite3': (database) => ({ type: 'better-sqlite3', database }),
}

for (const [name, settingsFor] of Object.entries(settings)) {
  testPair('TypeORM', name, async (tableName, place, driver) => {
    const Note = new EntitySchema({
      name: 'Note',
      tableName,
      columns: { id: { type: 'int', primary: true } },
    })
    const db = await new DataSource({ ...settingsFor(place), driver, entities: [Note] }).initialize()
    const notes = db.getRepository(Note)
    return {
      raw: (sql) => db.query(sql),
      close: () => db.destroy(),
      async find(id) {
        await notes.findOneBy({ id }) // find
      },
      findLater: (id) => notes.countBy({ id }), // findLater
      insert: (id) => notes.save({ id }), // insert
    }
  })
}
