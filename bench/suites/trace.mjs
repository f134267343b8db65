import { needs } from '../../test/support/needs.mjs'
import { request } from '../../test/support/server.mjs'
import { startShop } from '../../test/support/shop.mjs'
import { compareThroughput } from '../load.mjs'
import { medians, needing, race, ratios, report } from '../measure.mjs'

const work = (path) => `The example's ${path}, traced with no profile running ÷ untraced`
const start = (DUMPDIE_TRACE) => () => startShop({ DUMPDIE_TRACE })

// Too slow a route for a short turn of wrk to count, so its requests are timed one by one.
const [traced, untraced] = [await start('1')(), await start('0')()]
const slow =
  ({ url }) =>
  () =>
    request(`${url}/recommendations`)
const times = await race({ traced: slow(traced), untraced: slow(untraced) }, 15, 5)
await Promise.all([traced.stop(), untraced.stop()])
report(work('/recommendations'), ratios(times.untraced, times.traced), { min: 0.9 }, medians('ms', times))

needing(needs.command('wrk'))
const path = '/products'
const rates = await compareThroughput({
  traced: { path, start: start('1') },
  untraced: { path, start: start('0') },
})
report(work(path), ratios(rates.traced, rates.untraced), { min: 0.9 }, medians('req/s', rates))
