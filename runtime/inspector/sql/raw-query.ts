import type { QueryRecord } from '../model'

export type Dialect = QueryRecord['dialect']
export type Params = NonNullable<QueryRecord['params']>
export type Row = Record<string, unknown>

/** A place that a query came through. An ORM or a pool may run it long after the app's line is off the stack. */
export interface Origin {
  stack: { stack?: unknown } | undefined
  parent: Origin | undefined
}

/** A connection on which we take plans. */
export interface Session {
  run(sql: string, params?: Params): Promise<Row[]>
  close(): unknown
}

/** How to reach the database that a query ran on. */
export interface Source {
  /** Tells databases apart. It is stored only as a hash. */
  address: string
  /** A statement by which the app chose its schema. */
  setup?: string
  connect(): Promise<Session>
}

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
  origin: Origin | undefined
  source: Source | undefined
}
