import { fromDatabases } from '../inspected.mjs'
import { testPair } from './orm-checks.mjs'

const { Sequelize, DataTypes } = fromDatabases('sequelize')
const dialects = { pg: 'postgres', mysql2: 'mysql', mariadb: 'mariadb', sqlite3: 'sqlite' }

for (const [driver, dialect] of Object.entries(dialects)) {
  testPair('Sequelize', driver, (tableName, place, dialectModule) => {
    const options = { dialect, dialectModule, logging: false, pool: { max: 2 } }
    const where = dialect === 'sqlite' ? { storage: place } : { ...place, username: place.user }
    const db =
      dialect === 'postgres' ? new Sequelize(place, options) : new Sequelize({ ...where, ...options })
    const Note = db.define(
      'Note',
      { id: { type: DataTypes.INTEGER, primaryKey: true } },
      { tableName, timestamps: false },
    )
    return {
      raw: (sql) => db.query(sql, { type: 'RAW' }),
      close: () => db.close(),
      async find(id) {
        await Note.findByPk(id) // find
      },
      findLater: (id) => Note.findAll({ where: { id } }).then(String), // findLater
      insert: (id) =>
        db.transaction(async (transaction) => {
          await Note.create({ id }, { transaction }) // insert
        }),
    }
  })
}
