import { runInNewContext } from 'node:vm'
import type { Profile } from './model'
import { type FunctionStats, functionStats } from './stats'

type Order = (a: FunctionStats, b: FunctionStats) => number

const most =
  (figure: (row: FunctionStats) => number | null): Order =>
  (a, b) =>
    (figure(b) ?? -1) - (figure(a) ?? -1)
const alphabetical =
  (text: (row: FunctionStats) => string): Order =>
  (a, b) =>
    Number(text(a) > text(b)) - Number(text(a) < text(b))

const byName = alphabetical(({ name }) => name)
const byFile = alphabetical(({ file }) => file)
const byLine: Order = (a, b) => a.line - b.line
const byCalls = most(({ calls }) => calls)
const byCumulative = most(({ cumulativeMs }) => cumulativeMs)

/** The orders of Python's pstats, in which `module` is another name for `file`. */
export const sorts = {
  calls: { by: 'calls', order: byCalls },
  cumulative: { by: 'cumulative time', order: byCumulative },
  file: { by: 'file', order: byFile },
  module: { by: 'file', order: byFile },
  pcalls: { by: 'primitive calls', order: (a, b) => most(({ pcalls }) => pcalls)(a, b) || byCalls(a, b) },
  line: { by: 'line', order: byLine },
  name: { by: 'function name', order: byName },
  nfl: { by: 'name, file and line', order: (a, b) => byName(a, b) || byFile(a, b) || byLine(a, b) },
  stdname: {
    by: 'file:line(name)',
    order: alphabetical(({ file, line, name }) => `${file}:${line}(${name})`),
  },
  time: { by: 'own time', order: most(({ selfMs }) => selfMs) },
} satisfies Record<string, { by: string; order: Order }>

export type Sort = keyof typeof sorts

/** Which rows a table has, and in what order. */
export interface Selection {
  sort: Sort
  pattern?: RegExp
  fraction?: number
  maxCalls?: number
}

export interface Table {
  sort: Sort
  rows: FunctionStats[]
  /** How many there were to choose from. */
  total: number
}

export const DEFAULT_FRACTION = 0.2
const PATTERN_LIMIT_MS = 500

/** The pattern was stopped. The message follows the name of the parameter or flag. */
export class SlowPattern extends Error {}

/** V8 can stop a regular expression that backtracks only as part of a script with a time limit. */
function matching(rows: FunctionStats[], pattern: RegExp): FunctionStats[] {
  const names = rows.map(({ name }) => name)
  try {
    const code = 'names.map((name) => pattern.test(name))'
    const found: boolean[] = runInNewContext(code, { names, pattern }, { timeout: PATTERN_LIMIT_MS })
    return rows.filter((_, index) => found[index])
  } catch {
    throw new SlowPattern(
      `backtracks too much: it was stopped after ${PATTERN_LIMIT_MS} ms on these function names.`,
    )
  }
}

export function selectRows(profile: Profile, { sort, pattern, fraction, maxCalls }: Selection): Table {
  const all = functionStats(profile)
  const rows = (pattern ? matching(all, pattern) : all).sort(
    (a, b) => sorts[sort].order(a, b) || byCumulative(a, b),
  )
  const share = fraction ?? (pattern || maxCalls ? 1 : DEFAULT_FRACTION)
  const count = Math.min(Math.max(1, Math.round(rows.length * share)), maxCalls ?? Infinity)
  return { sort, rows: rows.slice(0, count), total: all.length }
}
