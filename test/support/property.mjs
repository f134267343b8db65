import fc from 'fast-check'

const seed = Number(process.env.DUMPDIE_SEED ?? 20_261_220)
const scale = Number(process.env.DUMPDIE_RUNS_SCALE ?? 1)

/**
 * Checks that `check` throws for no generated input. `npm run fuzz` varies the seed and the number of runs.
 *
 * @example
 * await property([fc.string()], (text) => assert.equal(decode(encode(text)), text))
 */
export function property(arbitraries, check, { runs = 200, examples = [] } = {}) {
  const holds = fc.asyncProperty(...arbitraries, async (...values) => void (await check(...values)))
  return fc.assert(holds, { seed, examples, numRuns: Math.ceil(runs * scale) })
}
