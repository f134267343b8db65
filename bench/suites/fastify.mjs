import { needs } from '../../test/support/needs.mjs'
import { compareThroughput, variantsOf } from '../load.mjs'
import { medians, needing, ratios, report } from '../measure.mjs'

needing(needs.command('wrk'))
const { bare, disabled, als, on, inspector } = await compareThroughput(
  variantsOf(['bare', 'disabled', 'als', 'on', 'inspector'], { FRAMEWORK: 'fastify' }),
)
report(
  'Fastify, disabled ÷ bare',
  ratios(disabled, bare),
  { min: 0.99 },
  medians('req/s', { disabled, bare }),
)
report('Fastify, on with no dump ÷ bare', ratios(on, bare), {}, medians('req/s', { on, als }))
report('Fastify, inspector ÷ bare', ratios(inspector, bare), {}, medians('req/s', { inspector }))
