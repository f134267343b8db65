import type { Frame } from '../../stack/frames'
import type { QueryGroup, QueryRecord } from '../model'
import { rounded } from '../record/spans'
import { hasCutMark } from './cut'
import { hasUnreadable } from './params'
import { analyze } from './text/analysis'

/** How often one line must run a query. Twice is as likely to be two needs as a loop. */
const N_PLUS_ONE = 3

function groupBy(indices: Iterable<number>, keyOf: (index: number) => unknown): number[][] {
  const groups = new Map<unknown, number[]>()
  for (const index of indices) {
    const key = keyOf(index)
    const group = groups.get(key)
    if (group) group.push(index)
    else if (key !== undefined) groups.set(key, [index])
  }
  return [...groups.values()]
}

const appLine = ({ stack: [frame] }: QueryRecord): Frame | null => (frame?.app ? frame : null)

/** Duplicate and similar queries, in the order in which each kind of query first ran. */
export function groupQueries(queries: QueryRecord[]): QueryGroup[] {
  const at = (index: number): QueryRecord => queries[index] as QueryRecord
  const group = (kind: QueryGroup['kind'], indices: number[]): QueryGroup => ({
    kind,
    queries: indices,
    totalMs: rounded(indices.reduce((sum, index) => sum + at(index).durationMs, 0)),
  })
  const identity = (index: number): unknown => {
    const { sql, source } = at(index)
    const params = JSON.stringify(at(index).params)
    // What was not kept may differ.
    return hasCutMark(params) || hasCutMark(sql) || hasUnreadable(params)
      ? index
      : `${source} ${params}${sql}`
  }
  const line = (index: number): string => {
    const frame = appLine(at(index))
    return frame ? `${frame.line}:${frame.file}` : ''
  }

  return groupBy(queries.keys(), (index) => analyze(at(index).sql, at(index).dialect).shape).flatMap(
    (alike) => {
      if (alike.length < 2) return []
      const variants = groupBy(alike, identity)
      const whole = group(variants.length > 1 ? 'similar' : 'duplicate', alike)
      const busiest = groupBy(alike, line).reduce((most, next) => (next.length > most.length ? next : most))
      if (busiest.length >= N_PLUS_ONE) whole.nPlusOne = { frame: appLine(at(busiest[0] as number)) }
      const repeated = variants.length > 1 ? variants.filter(({ length }) => length > 1) : []
      return [whole, ...repeated.map((indices) => group('duplicate', indices))]
    },
  )
}
