import { shared } from '../../shared'
import { warn } from '../../warn'
import { betterSqlite3Targets } from './drivers/better-sqlite3'
import { libsqlTargets } from './drivers/libsql'
import { mariadbTargets } from './drivers/mariadb'
import { mysql2Targets } from './drivers/mysql2'
import { patchNodeSqlite } from './drivers/node-sqlite'
import { pgTargets } from './drivers/pg'
import { postgresJsTargets } from './drivers/postgres-js'
import { sqlite3Targets } from './drivers/sqlite3'
import { patchPackages } from './hooks/modules'
import { ormTargets } from './orms/origins'
import { prismaTargets } from './orms/prisma'

const targets = [
  ...pgTargets,
  ...postgresJsTargets,
  ...mysql2Targets,
  ...mariadbTargets,
  ...betterSqlite3Targets,
  ...libsqlTargets,
  ...sqlite3Targets,
  ...ormTargets,
  ...prismaTargets,
]

/** From now on, each query that runs within a recorded request is noted in its recording. */
export function watchDrivers(): void {
  shared('sql.watching', () => {
    for (const patch of [patchNodeSqlite, () => patchPackages(targets)]) {
      try {
        patch()
      } catch (error) {
        warn('cannot watch the database drivers', error)
      }
    }
    return true
  })
}
