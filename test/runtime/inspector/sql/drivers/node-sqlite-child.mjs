import assert from 'node:assert/strict'
import { DatabaseSync } from 'node:sqlite'
import { removeProjects } from '../../../../support/project.mjs'
import { checks, openBefore } from './sync-sqlite-checks.mjs'

const given = { ...(await openBefore(DatabaseSync)), driver: 'node:sqlite' }
for (const [name, check] of Object.entries(checks)) {
  await check(given)
  console.log(name)
}
if (given.db.createTagStore) {
  const { queries } = await given.app.record(
    () => given.db.createTagStore().all`select * from notes where id = ${2}`,
  )
  assert.deepEqual(
    queries.map(({ sql, params, rows }) => [sql, params, rows]),
    [['select * from notes where id = ?', [2], 1]],
  )
}
await given.app.close()
process.on('exit', removeProjects)
