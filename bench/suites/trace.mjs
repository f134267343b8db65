import { needs } from '../../test/support/needs.mjs'
import { startShop } from '../../test/support/shop.mjs'
import { compareThroughput } from '../load.mjs'
import { medians, needing, ratios, report } from '../measure.mjs'

needing(needs.command('wrk'))
for (const path of ['/products', '/recommendations']) {
  const variant = (DUMPDIE_TRACE) => ({ path, start: () => startShop({ DUMPDIE_TRACE }) })
  const results = await compareThroughput({ traced: variant('1'), untraced: variant('0') })
  const work = `The example's ${path}, traced with no profile running ÷ untraced`
  report(work, ratios(results.traced, results.untraced), { min: 0.9 }, medians('req/s', results))
}
