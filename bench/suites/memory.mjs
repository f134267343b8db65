import assert from 'node:assert/strict'
import { setTimeout as sleep } from 'node:timers/promises'
import { needs } from '../../test/support/needs.mjs'
import { request } from '../../test/support/server.mjs'
import { startApp, startLoad, storedSoFar } from '../load.mjs'
import { medians, needing, ratios, report } from '../measure.mjs'

needing(needs.command('wrk'))
const server = await startApp({ VARIANT: 'inspector' })

async function memoryAfter(count) {
  for (let runs = 0; (await storedSoFar(server)) < count; runs++) {
    assert.ok(runs < 300, 'the server is too slow to get there')
    const stop = startLoad(server.url)
    await sleep(2000)
    await stop()
  }
  return (await request(`${server.url}/heap`)).json()
}

try {
  const [early, late] = [await memoryAfter(50_000), await memoryAfter(500_000)]
  for (const [name, key] of Object.entries({ Heap: 'heapUsed', 'Resident memory': 'rss' })) {
    const megabytes = { early: [early[key] / 1e6], late: [late[key] / 1e6] }
    report(
      `${name} after 500,000 recorded requests ÷ after 50,000`,
      ratios(megabytes.late, megabytes.early),
      {},
      medians('MB', megabytes),
    )
  }
} finally {
  await server.stop()
}
