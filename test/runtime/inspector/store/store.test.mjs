// One suite, run against SQLite and against PostgreSQL.
import assert from 'node:assert/strict'
import { setTimeout as sleep } from 'node:timers/promises'
import { openExistingStore } from '../../../../dist/runtime/inspector/store/index.js'
import { afterTest, eventually, kinds, open, storeSuite } from './places.mjs'
import { block, ids, idsOf, range, record, T0 } from './records.mjs'

const many = (count, fields) => range(0, count).map((n) => record(n, fields))

const mixed = [
  record(1, { path: '/b', route: '/b', durationMs: 30, queryCount: 1, queryMs: 9, dumpCount: 2 }),
  record(2, { path: '/Caf%C3%A9', route: null, method: 'POST', status: 404, durationMs: 10.125 }),
  record(3, {
    path: '/a',
    route: '/:name',
    status: 503,
    durationMs: 20,
    queryCount: 9,
    queryMs: 2,
    hasNPlusOne: true,
  }),
  record(4, { path: '/c', url: 'http://x/c?off=100%25_a+b', status: null, aborted: true, durationMs: 40 }),
  record(5, {
    path: '/a',
    hasError: true,
    durationMs: 5,
    queryCount: 3,
    queryMs: 4,
    profile: { version: 1 },
  }),
]

for (const { kind, place, skip } of kinds) {
  const test = storeSuite(`store on ${kind}`, { skip })
  const filled = async (records, options) => open({ store: (await place()).store, ...options }, records)

  test('gives back a record whole, straight after it was added', async () => {
    const store = await filled(mixed)
    for (const one of mixed) assert.deepEqual(await store.get(one.id), one)
    assert.equal(await store.get('r6'), undefined)
    assert.deepEqual((await store.list({ limit: 1, offset: 3 })).items, [
      {
        id: 'r2',
        startedAt: T0 + 2,
        method: 'POST',
        path: '/Caf%C3%A9',
        route: null,
        status: 404,
        durationMs: 10.125,
        queryCount: 0,
        queryMs: 0,
        aborted: false,
        hasError: false,
        hasNPlusOne: false,
        hasProfile: false,
        dumpCount: 0,
      },
    ])
  })

  test('sorts by each column, both ways', async () => {
    const store = await filled(mixed)
    const orders = {
      startedAt: [5, 4, 3, 2, 1],
      path: [2, 3, 5, 1, 4],
      durationMs: [4, 1, 3, 2, 5],
      queryCount: [3, 5, 1, 4, 2],
      queryMs: [1, 5, 3, 4, 2],
      status: [3, 2, 5, 1, 4],
    }
    for (const [sort, order] of Object.entries(orders)) {
      assert.deepEqual(idsOf(await store.list({ sort })), ids(order), sort)
      const other = sort === 'path' ? 'desc' : 'asc'
      assert.deepEqual(idsOf(await store.list({ sort, order: other })), ids(order.toReversed()), sort)
    }
  })

  test('filters', async () => {
    const store = await filled(mixed)
    const cases = [
      [{ q: 'CAFÉ' }, [2]],
      [{ q: 'caf%c3%a9' }, [2]],
      [{ q: '100%_' }, [4]],
      [{ q: '_' }, [4]],
      [{ q: 'a b' }, [4]],
      [{ q: ':name' }, [3]],
      [{ q: "' OR 1=1 -- ?" }, []],
      [{ method: 'post' }, [2]],
      [{ path: '/a' }, [5, 3]],
      [{ route: '/items/:id' }, [5, 4]],
      [{ status: '404' }, [2]],
      [{ status: '2xx' }, [5, 1]],
      [{ from: T0 + 2, to: T0 + 4 }, [3, 2]],
      [{ minDurationMs: 10.125 }, [4, 3, 2, 1]],
      [{ minDurationMs: 10.126 }, [4, 3, 1]],
      [{ minQueryCount: 3 }, [5, 3]],
      [{ minQueryMs: 4 }, [5, 1]],
      [{ failed: true }, [5, 3]],
      [{ failed: false }, [4, 2, 1]],
      [{ aborted: true }, [4]],
      [{ hasNPlusOne: true }, [3]],
      [{ hasDumps: true }, [1]],
      [{ hasProfile: true }, [5]],
      [{ path: '/a', status: '5xx', minQueryCount: 1 }, [3]],
    ]
    for (const [filter, expected] of cases) {
      const page = await store.list(filter)
      assert.deepEqual([page.total, idsOf(page)], [expected.length, ids(expected)], JSON.stringify(filter))
    }
  })

  test('pages hold still under a cursor, which also finds what is new', async () => {
    const store = await filled(many(120))
    const first = await store.list()
    assert.deepEqual([first.total, first.items.length], [120, 50])
    assert.equal((await store.health()).revision, first.revision)
    store.add(record(500))
    // It began long ago and has only now ended.
    store.add(record(-1))
    const rest = await store.list({ offset: 50, limit: 100, upTo: first.cursor })
    assert.deepEqual([...idsOf(first), ...idsOf(rest)], ids(range(0, 120).reverse()))
    assert.deepEqual(idsOf(await store.list({ after: first.cursor })), ids(500, -1))
    assert.notEqual(rest.revision, first.revision)
    assert.deepEqual((await store.list({ offset: 122 })).items, [])
  })

  test('lists blocks across requests', async () => {
    const store = await filled([
      record(1, {
        blocks: [block('render', { durationMs: 8 }), block('load', { queryCount: 4, queryMs: 2 })],
      }),
      record(2),
      record(3, { blocks: [block('load', { durationMs: 3, file: null, line: null, error: 'Error: no' })] }),
    ])
    const found = async (query) =>
      (await store.blocks(query)).items.map((one) => `${one.requestId}.${one.index}`)
    assert.deepEqual(await found(), ['r3.0', 'r1.1', 'r1.0'])
    assert.deepEqual(await found({ sort: 'durationMs' }), ['r1.0', 'r3.0', 'r1.1'])
    assert.deepEqual(await found({ sort: 'name' }), ['r1.1', 'r3.0', 'r1.0'])
    assert.deepEqual(await found({ name: 'load', minDurationMs: 2 }), ['r3.0'])
    assert.deepEqual(await found({ q: 'APP.js', limit: 1, offset: 1 }), ['r1.0'])
    assert.deepEqual(await found({ failed: true }), ['r3.0'])
    assert.deepEqual((await store.blocks({ minQueryCount: 1 })).items, [
      {
        requestId: 'r1',
        index: 1,
        name: 'load',
        file: 'src/app.js',
        line: 7,
        startedAt: T0 + 1,
        method: 'GET',
        path: '/items/1',
        durationMs: 1,
        queryCount: 4,
        queryMs: 2,
        failed: false,
      },
    ])
  })

  test('summarises by route and over time', async () => {
    const store = await filled([
      ...range(1, 101).map((n) =>
        record(n, { durationMs: ((n * 37) % 100) + 1, queryCount: 1, queryMs: 0.5 }),
      ),
      record(2000, { route: null, path: '/slow', durationMs: 900, status: 500, queryCount: 1, queryMs: 800 }),
      record(2001, { route: '/many', method: 'POST', durationMs: 7, queryCount: 40, queryMs: 4 }),
    ])
    const summary = await store.summary()
    assert.deepEqual([summary.count, summary.errors, summary.routeCount, summary.maxMs], [102, 1, 3, 900])
    assert.deepEqual(summary.routes[0], {
      method: 'GET',
      route: '/items/:id',
      path: null,
      count: 100,
      errors: 0,
      p50Ms: 50,
      p95Ms: 95,
      maxMs: 100,
      totalMs: 5050,
      queryCount: 100,
      queryMs: 50,
    })
    const names = (routes) => routes.map(({ route, path }) => route ?? path)
    assert.deepEqual(names(summary.slowest), ['/slow', '/items/:id', '/many'])
    assert.deepEqual(names(summary.mostSqlTime), ['/slow', '/many', '/items/:id'])
    assert.equal(names(summary.mostQueries)[0], '/many')
    assert.deepEqual(
      summary.series.map(({ at, count, errors }) => [at - T0, count, errors]),
      [
        [0, 100, 0],
        [1000, 0, 0],
        [2000, 2, 1],
      ],
    )
    const later = await store.summary({ from: T0 + 2000, to: T0 + 3_600_000, points: 12 })
    assert.deepEqual([later.count, later.p50Ms, later.stepMs, later.series.length], [2, 7, 300_000, 12])
    await store.clear()
    const { count, p95Ms, routes, series } = await store.summary()
    assert.deepEqual([count, p95Ms, routes, series], [0, 0, [], []])
  })

  test('keeps maxRequests, and leaves nothing of the rest behind', async () => {
    const { store: target, rows } = await place()
    const store = open({ store: target, maxRequests: 25 }, many(2500, { blocks: [block('a')] }))
    assert.deepEqual(idsOf(await store.list()), ids(range(2475, 2500).reverse()))
    assert.equal(await store.get('r2474'), undefined)
    for (const table of ['requests', 'documents', 'blocks']) {
      assert.equal((await rows(`SELECT seq FROM dumpdie_${table}`)).length, 25)
    }
  })

  test('works a large excess off by itself, after a restart with a lower limit', async () => {
    const { store: target, rows } = await place()
    open({ store: target, maxRequests: Infinity }, many(9000)).close()
    assert.equal((await rows('SELECT seq FROM dumpdie_requests')).length, 9000)
    open({ store: target, maxRequests: 10 })
    await eventually(async () => (await rows('SELECT seq FROM dumpdie_requests')).length === 10)
  })

  test('with autoGc off, only gc deletes', async () => {
    const store = await filled(many(30), { maxRequests: 10, autoGc: false })
    assert.equal((await store.list()).total, 30)
    assert.deepEqual(await store.gc(), { deleted: 20, kept: 10 })
    assert.deepEqual(await store.gc(50), { deleted: 0, kept: 10 })
    assert.deepEqual(await store.gc(2), { deleted: 8, kept: 2 })
    assert.deepEqual(idsOf(await store.list()), ids(29, 28))
  })

  test('counts drops for every process to see, until it is cleared', async () => {
    const { store: target } = await place()
    const store = open({ store: target }, many(3))
    const circular = record(9)
    circular.query.self = circular
    store.add(circular)
    store.noteDropped(4)
    const { revision, location, ...health } = await store.health()
    assert.deepEqual(health, { kind, requests: 3, error: null, queued: 0, dropped: 5 })
    const other = openExistingStore(target)
    afterTest(() => other.close())
    assert.equal((await other.health()).dropped, 5)
    assert.deepEqual(await other.clear(), { deleted: 3, kept: 0 })
    store.add(record(4))
    const after = await store.health()
    assert.deepEqual([after.requests, after.dropped], [1, 0])
  })

  test('takes what the recorder still holds before a read, even if another hook fails', async () => {
    const store = await filled([])
    store.beforeRead(() => assert.fail('a broken hook'))
    store.beforeRead(async () => store.add(await sleep(20, record(1))))
    assert.deepEqual(idsOf(await store.list()), ['r1'])
  })

  test('writes with no read to ask for it', async () => {
    const { store: target, rows } = await place()
    const store = open({ store: target })
    await store.list()
    store.add(record(1))
    await eventually(async () => (await rows('SELECT id FROM dumpdie_requests')).length === 1)
  })

  test('keeps records of any size in order', async () => {
    const sizes = [10, 700_000, 400_000, 3_000_000, 10]
    const records = sizes.map((size, n) => record(n, { body: 'é'.repeat(size), startedAt: T0 }))
    const store = await filled(records)
    assert.deepEqual(idsOf(await store.list()), ids(4, 3, 2, 1, 0))
    for (const one of records) assert.deepEqual(await store.get(one.id), one)
  })

  test('is shared by the apps of one process', async () => {
    const { store: target } = await place()
    open({ store: target }, [record(1)])
    assert.deepEqual(idsOf(await open({ store: target }).list()), ['r1'])
  })

  test.run()
}
