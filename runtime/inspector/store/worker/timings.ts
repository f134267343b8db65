import { Flag } from '../protocol'
import type { Database, State } from './database'

/** Requests read in one statement, which bounds the text that holds them. */
const SLICE = 50_000

const numberColumns = {
  seq: 'seq',
  startedAt: 'started_at',
  durationUs: 'duration_us',
  queryCount: 'query_count',
  queryUs: 'query_us',
  failed: `flags & ${Flag.failed}`,
}

type Column = keyof typeof numberColumns
const columns = Object.keys(numberColumns) as Column[]

/** The figures of every stored request, a column each, in no particular order. */
export interface Timings extends Record<Column | 'route', number[]> {
  /** What the numbers in `route` stand for: method, route and path with a tab between, one of the last two empty. */
  routeNames: string[]
}

interface Kept {
  timings: Timings
  routeNumbers: Map<string, number>
  first: number
  last: number
}

const kept = new WeakMap<Database, Kept>()

const nothingKept = (first: number): Kept => ({
  timings: {
    seq: [],
    startedAt: [],
    durationUs: [],
    queryCount: [],
    queryUs: [],
    failed: [],
    route: [],
    routeNames: [],
  },
  routeNumbers: new Map(),
  first,
  last: first - 1,
})

/** A column comes as one text: making an object of each row would take several times as long. */
async function readSlice(database: Database, from: number, to: number) {
  const join = (value: string, separator: string): string =>
    database.kind === 'sqlite'
      ? `group_concat(${value}, '${separator}')`
      : `string_agg((${value})::text, '${separator}')`
  const route = `method || '\t' || coalesce(route || '\t', '\t' || path)`
  const numbers = columns.map((name) => `${join(numberColumns[name], ',')} AS "${name}"`)
  const [slice] = await database.query<Record<Column | 'route', string | null>>(
    `SELECT ${numbers}, ${join(route, '\n')} AS route FROM dumpdie_requests WHERE seq BETWEEN ? AND ?`,
    [from, to],
  )
  return slice
}

async function extend(database: Database, known: Kept, to: number): Promise<void> {
  const slice = await readSlice(database, known.last + 1, to)
  const { timings, routeNumbers } = known
  known.last = to
  if (!slice?.route) return
  for (const name of columns) timings[name] = timings[name].concat(JSON.parse(`[${slice[name]}]`))
  for (const name of slice.route.split('\n')) {
    let number = routeNumbers.get(name)
    if (number === undefined) {
      number = timings.routeNames.push(name) - 1
      routeNumbers.set(name, number)
    }
    timings.route.push(number)
  }
}

/**
 * Requests only ever arrive at one end and leave at the other, so after the first call only the new ones are
 * read. Those deleted since are still among the result: skip a `seq` below `state.first`.
 */
export async function readTimings(database: Database, { first, last }: State): Promise<Timings> {
  let known = kept.get(database)
  const usable =
    known && known.first <= first && known.last <= last && first - known.first <= known.last - first
  if (!known || !usable) known = nothingKept(first)
  kept.set(database, known)
  while (known.last < last) await extend(database, known, Math.min(last, known.last + SLICE))
  return known.timings
}
