import { removeProjects } from '../test/support/project.mjs'

process.on('exit', removeProjects)

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

/** Runs each variant once a round, in an order that turns, and gives each one's results by round. */
export async function interleave(variants, rounds, results = {}) {
  const names = Object.keys(variants)
  for (let round = 0; round < rounds; round++) {
    for (const index of names.keys()) {
      const name = names[(index + round) % names.length]
      results[name] ??= []
      results[name].push(await variants[name]())
    }
  }
  return results
}

export async function time(work) {
  const start = performance.now()
  await work()
  return performance.now() - start
}

/** Like `interleave`, for the time that each variant takes once it is warm: the mean of `repeats` runs in a row. */
export async function race(variants, rounds, repeats = 1) {
  const timing = (work) => async () => {
    // Otherwise each would pay for the garbage of the one before. A forced full one would discard optimised code.
    globalThis.gc({ type: 'minor' })
    let total = 0
    for (let run = 0; run < repeats; run++) total += await time(work)
    return total / repeats
  }
  const timed = Object.fromEntries(Object.entries(variants).map(([name, work]) => [name, timing(work)]))
  await interleave(timed, Math.ceil(rounds / 5))
  return interleave(timed, rounds)
}

/** Round by round, so that the machine's drift falls out. */
export const ratios = (above, below) => above.map((value, round) => value / below[round])

const shown = (number) =>
  Math.abs(number) >= 100 ? Math.round(number).toLocaleString('en') : Number(number.toPrecision(3))

export const medians = (unit, results) =>
  `${Object.entries(results)
    .map(([name, numbers]) => `${name} ${shown(median(numbers))}`)
    .join(', ')} ${unit}`

/** Prints one row. `target` is `{ min }`, `{ max }` or nothing. */
export function report(work, numbers, { min, max } = {}, detail = '') {
  const middle = median(numbers)
  const range =
    numbers.length > 1 ? ` (${shown(Math.min(...numbers))} to ${shown(Math.max(...numbers))})` : ''
  const target = min !== undefined ? `≥ ${min}` : max !== undefined ? `≤ ${max}` : ''
  const met = target && (middle >= (min ?? -Infinity) && middle <= (max ?? Infinity) ? 'yes' : '**no**')
  console.log(`| ${work} | ${shown(middle)}${range} | ${target} | ${met} | ${detail} |`)
}

/** Ends the suite, saying why, where something that it needs is absent. */
export function needing(...reasons) {
  const reason = reasons.find(Boolean)
  if (!reason) return
  console.log(`| Left out: ${reason} | | | | |`)
  process.exit()
}

export const records = (count) =>
  Array.from({ length: count }, (_, id) => ({
    id,
    name: `Product ${id}`,
    sku: `SKU-${id * 7919}`,
    price: id * 1.25,
    inStock: id % 3 > 0,
    updatedAt: new Date(1_767_225_600_000 + id * 60_000),
  }))
