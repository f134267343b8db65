import assert from 'node:assert/strict'
import { needs } from '../../../support/needs.mjs'
import { run } from '../../../support/project.mjs'
import { allIds, healthy, open, postgresPlace, program, storeSuite, unavailable } from './places.mjs'
import { proxy } from './proxy.mjs'
import { ids, record } from './records.mjs'

const test = storeSuite('faults of PostgreSQL', { skip: needs.postgres })

test('the database is cut off and brought back', async () => {
  const line = await proxy((await postgresPlace()).store)
  const store = open({ store: line.store }, [record(0)])
  await store.list()
  line.set('down')
  for (const n of [1, 2]) store.add(record(n))
  await assert.rejects(
    store.list(),
    unavailable(/^The store postgres:\/\/127\.0\.0\.1:\d+\/\w+ is unavailable: \w/),
  )
  const health = await store.health()
  assert.deepEqual([health.requests, health.queued, health.dropped], [null, 2, 0])
  assert.ok(!JSON.stringify(health).includes(line.password))
  line.set('up')
  await healthy(store)
  assert.deepEqual(await allIds(store), ids(0, 1, 2))
})

test('a commit whose answer is lost is not doubled', async () => {
  const { store: target, rows } = await postgresPlace()
  const line = await proxy(target)
  const store = open({ store: line.store })
  await store.list()
  line.set('deaf')
  for (const n of [0, 1]) store.add(record(n))
  store.noteDropped(3)
  assert.equal((await store.health()).queued, 2)
  assert.equal((await rows('SELECT FROM dumpdie_requests')).length, 2)
  store.noteDropped(4)
  store.add(record(2))
  line.set('up')
  await healthy(store)
  assert.deepEqual(await allIds(store), ids(0, 1, 2))
  assert.equal((await store.health()).dropped, 7)
})

test('a database that says nothing holds neither a read nor an exit for ever', async () => {
  const line = await proxy((await postgresPlace()).store)
  line.set('silent')
  const exiting = run(program({ store: line.store }, 'store.add(record(1))'))
  await assert.rejects(open({ store: line.store }).list(), unavailable(/timeout|no answer|too slow/))
  const { code, stderr } = await exiting
  assert.equal(code, 0)
  assert.match(stderr, /not written/)
  assert.ok(!stderr.includes(line.password))
})

test('a locked table is given up on, and leaves no waiting connection behind', async () => {
  const { store: target, run: sql, rows } = await postgresPlace()
  const store = open({ store: target }, [record(0)])
  await store.list()
  await sql('BEGIN; LOCK dumpdie_requests')
  await assert.rejects(store.list(), unavailable(/lock timeout/))
  assert.deepEqual(
    await rows("SELECT pid FROM pg_locks WHERE relation = 'dumpdie_requests'::regclass AND NOT granted"),
    [],
  )
})

test('tables that are dropped under a running app are made again', async () => {
  const { store: target, run: sql } = await postgresPlace()
  const store = open({ store: target }, [record(0, { durationMs: 5 })])
  await store.summary()
  await sql('DROP TABLE dumpdie_schema, dumpdie_state, dumpdie_requests, dumpdie_documents, dumpdie_blocks')
  store.add(record(1, { durationMs: 9 }))
  const { count, maxMs } = await store.summary()
  assert.deepEqual([count, maxMs], [1, 9])
})

test('a setting that the server refuses is reported, and the queue is kept', async () => {
  const url = new URL((await postgresPlace()).store)
  url.searchParams.set('options', '-cwork_mem=plenty')
  const { error, queued } = await open({ store: url.href }, [record(0)]).health()
  assert.deepEqual([/work_mem/.test(error), queued], [true, 1])
})

test.run()
