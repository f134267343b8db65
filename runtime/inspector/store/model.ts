// What can be asked of a store, and what it answers. Types only. Times are milliseconds.
import type { BlockRecord, RequestSummary } from '../model'

/** Since the epoch, on the start of a request: `from` is inclusive and `to` exclusive. */
export interface TimeRange {
  from?: number
  to?: number
}

/** What the lists of requests and of blocks have in common. */
export interface ListQuery<Sort extends string> extends TimeRange {
  limit?: number
  offset?: number
  sort?: Sort
  /** Default: `asc` for a sort by text, otherwise `desc`. */
  order?: 'asc' | 'desc'
  /** Text to look for, in any case. */
  q?: string
  minDurationMs?: number
  minQueryCount?: number
  minQueryMs?: number
  /** Only what was stored after the page with this `cursor` was read. */
  after?: number
  /** Only what was stored by then, so pages hold still while requests arrive. */
  upTo?: number
}

export type RequestSort = 'startedAt' | 'path' | 'durationMs' | 'queryCount' | 'queryMs' | 'status'

export interface RequestQuery extends ListQuery<RequestSort> {
  method?: string
  path?: string
  route?: string
  /** A code or a class: `404`, `5xx`. */
  status?: string
  /** Threw, or answered 500 or above. */
  failed?: boolean
  aborted?: boolean
  hasNPlusOne?: boolean
  hasDumps?: boolean
  hasProfile?: boolean
}

export type BlockSort = 'startedAt' | 'name' | 'durationMs' | 'queryCount' | 'queryMs'

export interface BlockQuery extends ListQuery<BlockSort> {
  name?: string
  /** The block threw. */
  failed?: boolean
}

export interface Page<Item> {
  /** All that match, on any page. */
  total: number
  items: Item[]
  /** For `after` and `upTo`. */
  cursor: number
  /** Differs whenever requests have been stored or deleted. */
  revision: string
}

export interface ListedRequest extends RequestSummary {
  hasProfile: boolean
}

export interface ListedBlock
  extends Pick<BlockRecord, 'name' | 'file' | 'line' | 'durationMs' | 'queryCount' | 'queryMs'> {
  requestId: string
  /** Its place in the request's `blocks`. */
  index: number
  method: string
  path: string
  /** The start of its request. */
  startedAt: number
  failed: boolean
}

export interface SummaryQuery extends TimeRange {
  /** The most points that `series` may have. */
  points?: number
}

/** Percentiles are exact, by nearest rank. Every figure of no requests is 0. */
export interface Figures {
  count: number
  /** Requests that threw, or answered 500 or above. */
  errors: number
  p50Ms: number
  p95Ms: number
  maxMs: number
  /** Sums over the requests, as are `queryCount` and `queryMs`. */
  totalMs: number
  queryCount: number
  queryMs: number
}

/** Requests that matched no route are grouped by `path`; the other of the two is null. */
export interface RouteFigures extends Figures {
  method: string
  route: string | null
  path: string | null
}

export interface Summary extends Figures {
  /** All routes in the range, of which `routes` holds the busiest. */
  routeCount: number
  routes: RouteFigures[]
  /** By p95. */
  slowest: RouteFigures[]
  /** By SQL time for each request. */
  mostSqlTime: RouteFigures[]
  /** By queries for each request. */
  mostQueries: RouteFigures[]
  /** Even steps with no gaps; each point covers `stepMs` from `at`. */
  series: (Figures & { at: number })[]
  stepMs: number
  revision: string
}

export interface Health {
  kind: 'sqlite' | 'postgres'
  /** A path, or a URL without its credentials. */
  location: string
  /** Why the store cannot be read or written; null when it can. */
  error: string | null
  /** Null when the store cannot be read, as is `revision`. */
  requests: number | null
  revision: string | null
  /** Requests of this process that wait to be written. */
  queued: number
  /** Requests that any process could not store, since the store was last cleared. */
  dropped: number
}

/** The outcome of a clean-up. */
export interface Removal {
  deleted: number
  kept: number
}
