import assert from 'node:assert/strict'
import { setTimeout as sleep } from 'node:timers/promises'
import { allIds, healthy, kinds, open, program, start, storeSuite, unavailable } from './places.mjs'
import { ids, idsOf, range, record } from './records.mjs'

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
