import { needs } from '../../test/support/needs.mjs'
import { compareThroughput, variantsOf } from '../load.mjs'
import { medians, needing, ratios, report } from '../measure.mjs'

needing(needs.command('wrk'), needs.postgres)
const results = await compareThroughput(variantsOf(['bare', 'inspector', 'otel'], { QUERIES: 10 }))
const work = 'Express with 10 pg queries, inspector ÷ OpenTelemetry'
report(work, ratios(results.inspector, results.otel), { min: 1 }, medians('req/s', results))
