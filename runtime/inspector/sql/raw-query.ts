import type { QueryPlan, QueryRecord } from '../model'

export type Dialect = QueryRecord['dialect']
export type Params = unknown[] | Record<string, unknown>

/** A query as a driver's wrapper notes it. `finishQueries` makes a `QueryRecord` of it. */
export interface RawQuery {
  sql: string
  params: Params
  driver: string
  dialect: Dialect
  /** `performance.now()`, as is `end`. */
  start: number
  /** Undefined while the query runs. */
  end: number | undefined
  rows: number | null
  error: string | null
  /** The index of the innermost timed block. */
  block: number | null
  plan?: Promise<QueryPlan>
}
