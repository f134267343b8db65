import type { QueryGroup, QueryRecord } from '../model'
import { rounded } from '../record/spans'
import type { Recording } from '../recording'
import { stackOf } from './call-stack'
import { groupQueries } from './groups'
import type { SqlOptions } from './options'
import { keepSource } from './plans/sources'
import { analyze } from './text/analysis'

export interface FinishedQueries {
  queries: QueryRecord[]
  queryGroups: QueryGroup[]
}

/** The work that can wait until the request is over. The result is not yet masked. */
export function finishQueries(recording: Recording): FinishedQueries {
  const now = performance.now()
  const queries = recording.queries.map((raw) => {
    const { sql, params, driver, dialect, start, end, rows, error, block, origin, source } = raw
    const { tables, joins } = analyze(sql, dialect)
    const query: QueryRecord = {
      sql,
      params,
      driver,
      dialect,
      startMs: rounded(start - recording.start),
      durationMs: rounded((end ?? now) - start),
      rows,
      error,
      tables,
      joins,
      stack: stackOf(origin),
      block,
    }
    // A socket that this request opened keeps its recording, and a stack keeps the objects of all its frames.
    raw.origin = undefined
    if (end === undefined) query.unfinished = true
    if (source) query.source = keepSource(driver, source)
    return query
  })
  return { queries, queryGroups: queries.length > 1 ? groupQueries(queries) : [] }
}

/** Under `analyzeQueries`, gives the queries their plans as those arrive. They are whole without. */
export function planFinished(
  { queries }: FinishedQueries,
  options: SqlOptions = {},
): Promise<void> | undefined {
  if (!options.analyzeQueries) return undefined
  const { planQueries } = require('./explain') as typeof import('./explain')
  return planQueries(queries, options.explainFlags ?? {})
}
