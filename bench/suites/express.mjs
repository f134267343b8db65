import { needs } from '../../test/support/needs.mjs'
import { compareThroughput, variantsOf } from '../load.mjs'
import { medians, needing, ratios, report } from '../measure.mjs'

needing(needs.command('wrk'))
const { bare, twin, disabled, als, on, inspector, otel } = await compareThroughput(
  variantsOf(['bare', 'twin', 'disabled', 'als', 'on', 'inspector', 'otel']),
)
const lost = on.map((rate, round) => (100 * (als[round] - rate)) / bare[round])
report('The noise: one bare Express server ÷ another', ratios(twin, bare))
report(
  'Express, disabled ÷ bare',
  ratios(disabled, bare),
  { min: 0.99 },
  medians('req/s', { disabled, bare }),
)
report('Express, on with no dump ÷ bare', ratios(on, bare), { min: 0.92 }, medians('req/s', { on }))
report('The same, points behind AsyncLocalStorage alone', lost, { max: 3 }, medians('req/s', { als }))
report('Express, inspector ÷ bare', ratios(inspector, bare), { min: 0.7 }, medians('req/s', { inspector }))
report(
  'Express, inspector ÷ OpenTelemetry',
  ratios(inspector, otel),
  { min: 1.25 },
  medians('req/s', { otel }),
)
