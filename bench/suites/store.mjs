import assert from 'node:assert/strict'
import { join } from 'node:path'
import dumpdie from 'dumpdie/http'
import { openStore } from '../../dist/runtime/inspector/store/index.js'
import { project } from '../../test/support/project.mjs'
import { listen } from '../../test/support/server.mjs'
import { interleave, medians, ratios, records, report, time } from '../measure.mjs'

const body = JSON.stringify(records(10))

async function inspector() {
  const options = { store: join(project(), 'data.db'), maxRequests: Infinity }
  const server = await listen(dumpdie((_req, res) => res.end(body), { inspector: options }))
  const { headers } = await server.request('/')
  const sample = await openStore(options).get(headers['x-dumpdie-id'])
  let count = 1
  /** Stores copies of a real record, spread over 50 routes and a day. */
  async function add(more) {
    const store = openStore(options)
    for (const end = count + more; count < end; count++) {
      const [route, queryCount] = [`/area${count % 50}/:id`, count % 23]
      const path = route.replace(':id', count)
      const startedAt = sample.startedAt + count * 800
      const figures = {
        durationMs: (count * 7919) % 997,
        queryCount,
        queryMs: queryCount * 0.7,
        status: count % 40 ? 200 : 500,
      }
      store.add({
        ...sample,
        id: `${startedAt}`,
        startedAt,
        route,
        path,
        url: `http://localhost${path}`,
        ...figures,
      })
      if (count % 5000 === 0) await store.health()
    }
    assert.equal((await store.health()).requests, count)
  }
  /** Closing copies SQLite's journal back, which would otherwise be left for a later round to pay for. */
  async function timeWrites(more) {
    openStore(options).close()
    await add(0)
    return time(() => add(more).then(() => openStore(options).close()))
  }
  return { server, add, timeWrites }
}

const [small, large] = [await inspector(), await inspector()]
await small.add(9999)
await large.add(99_999)

const reads = {
  list: 'requests',
  'list by time taken': 'requests?sort=durationMs',
  'list by path, filtered by text': 'requests?sort=path&q=area7',
  summary: 'summary',
}
for (const [name, path] of Object.entries(reads)) {
  // A request is stored before each read, so no answer can be one that was kept.
  const read =
    ({ server, add }) =>
    async () => {
      await add(1)
      return time(async () => assert.equal((await server.request(`/_dumpdie/api/${path}`)).status, 200))
    }
  const times = await interleave({ '10,000': read(small), '100,000': read(large) }, 9)
  report(`The ${name} over 100,000 requests, ms`, times['100,000'], { max: 100 }, medians('ms', times))
}

await Promise.all([small, large].map(({ server }) => server.close()))

async function intoEmpty() {
  const { server, timeWrites } = await inspector()
  await server.close()
  return timeWrites(10_000)
}

const writes = await interleave({ full: () => large.timeWrites(10_000), empty: intoEmpty }, 21)
report(
  'Storing 10,000 requests, beside 100,000 or more ÷ into an empty store',
  ratios(writes.full, writes.empty),
  { max: 1 },
  medians('ms', writes),
)
