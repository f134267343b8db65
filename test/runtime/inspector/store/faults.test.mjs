import assert from 'node:assert/strict'
import fs from 'node:fs'
import { dirname, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { needs } from '../../../support/needs.mjs'
import { project, run } from '../../../support/project.mjs'
import { eventually, kinds, open, postgresPlace, program, sqlitePlace, start, storeSuite } from './places.mjs'
import { proxy } from './proxy.mjs'
import { ids, idsOf, range, record } from './records.mjs'

const allIds = async (store) => idsOf(await store.list({ limit: 10_000, order: 'asc' }))
const healthy = (store) =>
  eventually(() => store.health().then(({ error, queued }) => !error && queued === 0))
const unavailable = (reason) => (error) => error.name === 'StoreError' && reason.test(error.message)

for (const { kind, place, skip } of kinds) {
  const test = storeSuite(`faults on ${kind}`, { skip })

  test('after kill -9 in mid-write, all that was committed is there', async () => {
    const { store, rows } = await place()
    const options = { store, maxRequests: 1e6 }
    let stored = 0
    for (const round of [1, 2]) {
      // A batch is always on its way while the count of an earlier one is printed.
      const code = `for (let n = ${stored}; ; ) {
        const { requests } = await store.health()
        for (const _ of range(0, 400)) store.add(record(n++, { body: 'x'.repeat(6000) }))
        if (requests >= ${stored + 400 * round}) console.log('committed', requests)
      }`
      const app = start(program(options, code))
      await app.said(/committed/)
      app.child.kill('SIGKILL')
      const committed = Number([...(await app.ended).stdout.matchAll(/committed (\d+)\n/g)].at(-1)[1])
      // PostgreSQL may still be running the statement of the killed client.
      if (kind === 'postgres') await rows('SELECT FROM dumpdie_state FOR UPDATE')
      const again = open(options)
      const { total, items } = await again.list({ limit: 10_000, order: 'asc' })
      assert.ok(total >= committed)
      assert.deepEqual(idsOf({ items }), ids(range(0, Math.min(total, 10_000))))
      assert.equal((await again.get(`r${total - 1}`)).response.body.length, 6000)
      again.close()
      stored = total
    }
    if (kind === 'sqlite') assert.equal((await rows('PRAGMA integrity_check'))[0].integrity_check, 'ok')
  })

  for (const maxRequests of [10_000, 700]) {
    test(`four processes make, write and clean one store of ${maxRequests}: none lost, none doubled`, async () => {
      const { store, rows } = await place()
      const write = (
        writer,
      ) => `await new Promise((go) => { process.stdin.on('end', go).resume(); console.log('up') })
        for (const n of range(0, 600)) {
          store.add(record(${writer * 1000} + n))
          if (n % 20 === 0) await store.health()
        }`
      const apps = range(0, 4).map((writer) => start(program({ store, maxRequests }, write(writer))))
      for (const app of apps) await app.said(/up/)
      for (const app of apps) app.child.stdin.end()
      for (const app of apps) assert.equal((await app.ended).code, 0)
      const kept = (await rows('SELECT id FROM dumpdie_requests ORDER BY seq')).map(({ id }) =>
        Number(id.slice(1)),
      )
      assert.equal(kept.length, Math.min(2400, maxRequests))
      assert.equal((await rows('SELECT seq FROM dumpdie_documents')).length, kept.length)
      for (const writer of range(0, 4)) {
        const own = kept.filter((n) => Math.floor(n / 1000) === writer)
        const end = writer * 1000 + 600
        assert.deepEqual(own, range(end - own.length, end))
      }
      const reader = open({ store, maxRequests })
      assert.equal((await reader.list()).cursor, 2400)
      assert.equal((await reader.health()).dropped, 0)
    })
  }

  test('a lock stalls nothing, and its queue is written afterwards', async () => {
    const { store: target, run: sql } = await place()
    const store = open({ store: target }, [record(0)])
    await store.list()
    await sql('BEGIN; UPDATE dumpdie_state SET dropped = 0')
    store.add(record(1))
    const reading = store.list()
    // The lock is ours: had a write held up this thread, it could not be released in time.
    await sleep(200)
    await sql('COMMIT')
    await reading
    assert.deepEqual(await allIds(store), ids(0, 1))
    assert.equal((await store.health()).dropped, 0)
  })

  test('a long lock is reported, while what is stored can still be read', async () => {
    const { store: target, run: sql } = await place()
    const store = open({ store: target }, [record(0)])
    await store.list()
    await sql('BEGIN; UPDATE dumpdie_state SET dropped = 0')
    store.add(record(1))
    assert.deepEqual(await allIds(store), ids(0))
    assert.match((await store.health()).error, /cannot be written: .*lock/)
    await sql('COMMIT')
    await healthy(store)
    assert.deepEqual(await allIds(store), ids(0, 1))
  })

  test('a newer schema is refused, also when it appears later, and is left alone', async () => {
    const { store: target, setVersion, rows } = await place()
    const store = open({ store: target }, [record(0)])
    await store.list()
    await setVersion(99)
    store.add(record(1))
    await assert.rejects(
      store.list(),
      unavailable(/version 99, newer than the version \d+ .* Upgrade dumpdie/),
    )
    await assert.rejects(store.clear(), unavailable(/version 99/))
    assert.equal((await rows('SELECT seq FROM dumpdie_requests')).length, 1)
  })

  test('rows that the database refuses are dropped, and do not block the rest', async () => {
    const store = open({ store: (await place()).store }, [record(0)])
    await store.list()
    for (const n of [0, 1]) store.add(record(n))
    await store.list()
    store.add(record(2))
    assert.deepEqual(await allIds(store), ids(0, 2))
    assert.equal((await store.health()).dropped, 2)
  })

  test.run()
}

const test = storeSuite('faults')
const onPostgres = { skip: needs.postgres }

test(
  'the database is cut off and brought back',
  async () => {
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
  },
  onPostgres,
)

test(
  'a commit whose answer is lost is not doubled',
  async () => {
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
  },
  onPostgres,
)

test(
  'a database that says nothing holds neither a read nor an exit for ever',
  async () => {
    const line = await proxy((await postgresPlace()).store)
    line.set('silent')
    const exiting = run(program({ store: line.store }, 'store.add(record(1))'))
    await assert.rejects(open({ store: line.store }).list(), unavailable(/timeout|no answer|too slow/))
    const { code, stderr } = await exiting
    assert.equal(code, 0)
    assert.match(stderr, /not written/)
    assert.ok(!stderr.includes(line.password))
  },
  onPostgres,
)

test('the queue is bounded in records and in bytes', async () => {
  const folder = project({ 'a.db': 'no database, '.repeat(100), 'b.db': 'no database, '.repeat(100) })
  const small = open({ store: join(folder, 'a.db') })
  for (const n of range(0, 50_010)) small.add(record(n))
  const { queued, dropped } = await small.health()
  assert.deepEqual([queued, dropped], [50_000, 10])
  const body = 'x'.repeat(10 << 20)
  const large = open({ store: join(folder, 'b.db') }, [
    ...range(0, 8).map((n) => record(n, { body })),
    record(8),
  ])
  const health = await large.health()
  assert.deepEqual([health.queued, health.dropped], [7, 2])
})

test(
  'a full disk loses nothing that fits the queue',
  async () => {
    const { store } = await sqlitePlace()
    const code = `store.add(record(0))
    await store.list()
    for (const n of range(1, 300)) store.add(record(n, { body: 'x'.repeat(10_000) }))
    console.log(JSON.stringify({ ...(await store.health()), read: (await store.list()).total }))
    process.stdin.resume()`
    // A limit on the size of files fails writes as a full disk does, and needs no privilege.
    const app = start(['--fsize=600000:', process.execPath, ...program({ store }, code)], {
      command: 'prlimit',
    })
    const health = JSON.parse((await app.said(/.*\n/))[0])
    assert.match(health.error, /cannot be written: .*disk/)
    assert.deepEqual([health.read, health.queued], [1, 299])
    await run(['--fsize=unlimited:', `--pid=${app.child.pid}`], { command: 'prlimit' })
    app.child.stdin.end()
    assert.match((await app.ended).stderr, /^dumpdie: requests are not being stored in .*disk/)
    assert.deepEqual(await allIds(open({ store })), ids(range(0, 300)))
  },
  { skip: needs.command('prlimit') },
)

test('a read-only folder is reported, and used once it can be written', async () => {
  const folder = project()
  fs.chmodSync(folder, 0o555)
  // Root may write anywhere. It gives that up once the driver, which others may not be able to read, is loaded.
  const code = `await store.list()
    if (process.getuid() === 0) process.setuid(65534)
    const stores = ['.dumpdie/data.db', 'data.db'].map((name) => openStore({ store: name }))
    for (const one of stores) one.add(record(1))
    console.log(JSON.stringify(await Promise.all(stores.map((one) => one.health()))))
    process.stdin.resume()`
  const app = start(program({ store: ':memory:' }, code), { cwd: folder })
  const [line] = await app.said(/.*\n/).finally(() => fs.chmodSync(folder, 0o777))
  for (const { error, queued } of JSON.parse(line))
    assert.deepEqual([/EACCES/.test(error), queued], [true, 1])
  app.child.stdin.end()
  assert.equal((await app.ended).code, 0)
  for (const name of ['.dumpdie/data.db', 'data.db']) {
    assert.deepEqual(await allIds(open({ store: join(folder, name) })), ['r1'])
  }
})

const damages = {
  'no database': () => Buffer.from('These are my notes.\n'.repeat(100)),
  'overwritten tables': (bytes) => bytes.fill(0xab, 16_384),
  'a file cut short': (bytes) => bytes.subarray(0, 40_000),
}

for (const [name, damage] of Object.entries(damages)) {
  test(`a corrupt file (${name}) is reported and left as it is, until it is moved away`, async () => {
    const { store: file } = await sqlitePlace()
    await run(program({ store: file }, 'for (const n of range(0, 200)) store.add(record(n))'))
    for (const ending of ['-wal', '-shm']) fs.rmSync(file + ending, { force: true })
    const bytes = damage(fs.readFileSync(file))
    fs.writeFileSync(file, bytes)
    const { code, stderr } = await run(program({ store: file }, 'store.add(record(1))'))
    assert.equal(code, 0)
    assert.match(stderr, /data\.db: .*corrupt.*move it away/)
    const store = open({ store: file }, [record(500)])
    for (const read of [store.list, store.clear]) await assert.rejects(read(), unavailable(/corrupt/))
    fs.renameSync(file, `${file}.bad`)
    assert.deepEqual(await allIds(store), ['r500'])
    assert.deepEqual(fs.readFileSync(`${file}.bad`), bytes)
  })
}

test('damage deep in a file fails the reads and writes that meet it, and nothing else', async () => {
  const { store: file } = await sqlitePlace()
  await run(program({ store: file }, 'for (const n of range(0, 2000)) store.add(record(n))'))
  for (const ending of ['-wal', '-shm']) fs.rmSync(file + ending, { force: true })
  const bytes = fs.readFileSync(file)
  // The page that holds a row from the middle of the list.
  const page = bytes.indexOf('/items/900 /items/:id') & ~16_383
  fs.writeFileSync(file, bytes.fill(0xab, page, page + 16_384))
  const store = open({ store: file })
  assert.deepEqual(idsOf(await store.list({ limit: 1 })), ['r1999'])
  for (const read of [() => store.list({ limit: 2000 }), store.summary, store.clear]) {
    await assert.rejects(read(), unavailable(/corrupt/))
  }
  assert.equal((await store.get('r1999')).id, 'r1999')
})

test(
  'a locked table is given up on, and leaves no waiting connection behind',
  async () => {
    const { store: target, run: sql, rows } = await postgresPlace()
    const store = open({ store: target }, [record(0)])
    await store.list()
    await sql('BEGIN; LOCK dumpdie_requests')
    await assert.rejects(store.list(), unavailable(/lock timeout/))
    assert.deepEqual(
      await rows("SELECT pid FROM pg_locks WHERE relation = 'dumpdie_requests'::regclass AND NOT granted"),
      [],
    )
  },
  onPostgres,
)

test('a folder that is deleted under a running app is made again', async () => {
  const { store: file } = await sqlitePlace()
  const store = open({ store: file }, [record(0, { durationMs: 5 })])
  const before = await store.summary()
  fs.rmSync(dirname(file), { recursive: true })
  store.add(record(1, { durationMs: 9 }))
  const after = await store.summary()
  assert.deepEqual([after.count, after.maxMs], [1, 9])
  assert.notEqual(after.revision, before.revision)
  assert.ok(fs.existsSync(file))
})

test(
  'tables that are dropped under a running app are made again',
  async () => {
    const { store: target, run: sql } = await postgresPlace()
    const store = open({ store: target }, [record(0, { durationMs: 5 })])
    await store.summary()
    await sql('DROP TABLE dumpdie_schema, dumpdie_state, dumpdie_requests, dumpdie_documents, dumpdie_blocks')
    store.add(record(1, { durationMs: 9 }))
    const { count, maxMs } = await store.summary()
    assert.deepEqual([count, maxMs], [1, 9])
  },
  onPostgres,
)

test.run()
