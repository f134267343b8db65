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
  failed: `(flags & ${Flag.failed}) / ${Flag.failed}`,
}

type NumberColumn = keyof typeof numberColumns
type Column = NumberColumn | 'route'
const numberNames = Object.keys(numberColumns) as NumberColumn[]

/** The figures of every stored request, a column each, in no particular order. */
export interface Timings extends Record<Column, Float64Array> {
  /** The rows in use; the columns have room for more. */
  count: number
  /** Numbers for `route`, by method and route with a tab between; where there is no route, two tabs and the path. */
  routes: Map<string, number>
  /** The store, and the requests in it, that were read. */
  storeId: number
  first: number
  last: number
}

const kept = new WeakMap<Database, Timings>()

function columnsFor(capacity: number, old?: Timings): Record<Column, Float64Array> {
  const columns = [...numberNames, 'route' as const].map((name) => {
    const column = new Float64Array(capacity)
    if (old) column.set(old[name])
    return [name, column]
  })
  return Object.fromEntries(columns)
}

/** A column comes as one text: making an object of each row would take several times as long. */
async function readSlice(database: Database, from: number, to: number) {
  const join = (value: string, separator: string): string =>
    database.kind === 'sqlite'
      ? `group_concat(${value}, '${separator}')`
      : `string_agg((${value})::text, '${separator}')`
  const route = `method || '\t' || coalesce(route, '\t' || path)`
  const numbers = numberNames.map((name) => `${join(numberColumns[name], ',')} AS "${name}"`)
  const [slice] = await database.query<Record<Column, string | null>>(
    `SELECT ${numbers}, ${join(route, '\n')} AS route FROM dumpdie_requests WHERE seq BETWEEN ? AND ?`,
    [from, to],
  )
  return slice
}

function numberRoutes({ routes, route, count }: Timings, names: string[]): void {
  for (let at = 0; at < names.length; at++) {
    const name = names[at] as string
    const number = routes.get(name)
    route[count + at] = number ?? routes.size
    if (number === undefined) routes.set(name, routes.size)
  }
}

async function extend(database: Database, timings: Timings, to: number): Promise<void> {
  const slice = await readSlice(database, timings.last + 1, to)
  timings.last = to
  if (!slice?.route) return
  const names = slice.route.split('\n')
  const count = timings.count + names.length
  if (count > timings.seq.length) Object.assign(timings, columnsFor(2 * count, timings))
  for (const name of numberNames) timings[name].set(JSON.parse(`[${slice[name]}]`), timings.count)
  numberRoutes(timings, names)
  timings.count = count
}

/**
 * Requests only ever arrive at one end and leave at the other, so after the first call only the new ones are
 * read. Up to half of the result has been deleted since: skip a `seq` below `state.first`.
 */
export async function readTimings(database: Database, { storeId, first, last }: State): Promise<Timings> {
  let timings = kept.get(database)
  if (timings?.storeId !== storeId || timings.last > last || first - timings.first > timings.last - first) {
    timings = { ...columnsFor(0), count: 0, routes: new Map(), storeId, first, last: first - 1 }
    kept.set(database, timings)
  }
  while (timings.last < last) await extend(database, timings, Math.min(last, timings.last + SLICE))
  return timings
}
