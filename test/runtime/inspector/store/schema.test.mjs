import assert from 'node:assert/strict'
import fs from 'node:fs'
import { dirname, join } from 'node:path'
import { createApi } from '../../../../dist/runtime/inspector/api/index.js'
import { openPostgres } from '../../../../dist/runtime/inspector/store/worker/postgres.js'
import { migrations, upgrade } from '../../../../dist/runtime/inspector/store/worker/schema.js'
import { openSqlite } from '../../../../dist/runtime/inspector/store/worker/sqlite.js'
import { pageDefaults } from '../../../../dist/runtime/render/options.js'
import { root } from '../../../../scripts/paths.mjs'
import { afterTest, kinds, open, storeSuite } from './places.mjs'
import { idsOf, record } from './records.mjs'

// Each folder is a store as a release wrote it. They are never made again: every later release must open them.
const fixture = (version, name) => fs.readFileSync(join(root, 'fixtures/stores', `v${version}`, name))

async function restore(kind, place, version) {
  if (kind === 'postgres') await place.run(String(fixture(version, 'postgres.sql')))
  else {
    fs.mkdirSync(dirname(place.store))
    fs.writeFileSync(place.store, fixture(version, 'sqlite.db'))
  }
  return place
}

for (const { kind, place, skip } of kinds) {
  const test = storeSuite(`schema on ${kind}`, { skip })

  for (let version = 1; version <= migrations.length; version++) {
    test(`a version ${version} store opens whole, and takes more`, async () => {
      const store = open({ store: (await restore(kind, await place(), version)).store })
      const records = JSON.parse(fixture(version, 'records.json'))
      for (const one of records) assert.deepEqual(await store.get(one.id), one)
      for (const { hasProfile, ...item } of (await store.list()).items) {
        const one = records.find(({ id }) => id === item.id)
        assert.deepEqual({ ...one, ...item }, one)
        assert.equal(hasProfile, 'profile' in one)
      }
      assert.deepEqual(idsOf(await store.list({ q: 'page=2', failed: true })), ['r2'])
      assert.equal((await store.blocks()).items[0].name, 'load')
      assert.equal((await store.summary()).maxMs, 41.237)
      assert.equal((await store.health()).dropped, 2)
      const api = createApi(store, { page: pageDefaults, explainFlags: {} })
      const get = async (path) =>
        (await api({ method: 'GET', headers: {} }, `/api/requests/${path}`, '')).body
      assert.equal(JSON.parse(await get('r2')).dumps[0].value.id, 7)
      assert.match(await get('r3/profile/table'), /listOrders/)
      store.add(record(4))
      assert.deepEqual(idsOf(await store.list()), ['r4', 'r3', 'r2', 'r1'])
    })
  }

  test('migrations run once, in order, and all or none', async () => {
    const { store, rows } = await restore(kind, await place(), 1)
    const database = kind === 'sqlite' ? openSqlite(store, false) : openPostgres(store)
    afterTest(() => database.close())
    const steps = [
      ...migrations,
      { [kind]: 'ALTER TABLE dumpdie_requests ADD extra INTEGER DEFAULT 1' },
      { [kind]: 'UPDATE dumpdie_requests SET extra = extra + 1' },
    ]
    await assert.rejects(upgrade(database, false, [...steps, { [kind]: 'DROP TABLE missing' }]), /missing/)
    assert.equal(await database.version(), 1)
    await upgrade(database, false, steps)
    await upgrade(database, false, steps)
    assert.equal(await database.version(), steps.length)
    assert.deepEqual(
      (await rows('SELECT extra FROM dumpdie_requests')).map(({ extra }) => extra),
      [2, 2, 2],
    )
  })

  test.run()
}
