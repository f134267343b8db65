import type { QueryGroup, QueryRecord } from '../model'
import type { Recording } from '../recording'

export interface FinishedQueries {
  queries: QueryRecord[]
  queryGroups: QueryGroup[]
}

export function finishQueries(recording: Recording): FinishedQueries | Promise<FinishedQueries> {
  const now = performance.now()
  const queries = recording.queries.map(({ start, end, plan: _, ...query }) => ({
    ...query,
    startMs: start - recording.start,
    durationMs: (end ?? now) - start,
    tables: [],
    joins: 0,
    stack: [],
  }))
  return { queries, queryGroups: [] }
}
