import assert from 'node:assert/strict'
import fs from 'node:fs'
import { dirname, join } from 'node:path'
import { needs } from '../../../support/needs.mjs'
import { project, run } from '../../../support/project.mjs'
import { allIds, open, program, sqlitePlace, start, storeSuite, unavailable } from './places.mjs'
import { ids, idsOf, range, record } from './records.mjs'

const test = storeSuite('faults of a SQLite file')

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

test.run()
