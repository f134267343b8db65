import type { Retention } from '../protocol'
import type { Rows } from './rows'

export type Param = string | number | null

/** The one row of `dumpdie_state`. Requests are numbered without gaps, from `first` to `last`. */
export interface State {
  /** Random: tells a store from an earlier one in the same place. */
  storeId: number
  first: number
  last: number
  dropped: number
  maxRequests: number
}

/** All that differs between SQLite and PostgreSQL. Calls never overlap. */
export interface Database {
  readonly kind: 'sqlite' | 'postgres'
  /** Runs one statement with `?` placeholders. */
  query<Row>(sql: string, params?: Param[]): Promise<Row[]>
  /** Runs statements that take no parameters. */
  run(sql: string): Promise<void>
  /** 0 where there is no store yet. */
  version(): Promise<number>
  /** Runs `change` in a transaction that shuts out other migrations, and sets the version that it gives. */
  migrate(change: () => Promise<number>): Promise<void>
  /** Stores all of `rows` or none, and none if an earlier try did. Gives the last request's number. */
  append(rows: Rows, drops: number, retention: Retention): Promise<number>
  /** Deletes the requests numbered `from` to `to`, the oldest there are, and gives their count. */
  remove(from: number, to: number): Promise<number>
  /** Gives the room of deleted requests back to the system. */
  reclaim(): Promise<void>
  /** The file is no longer the one that was opened. */
  isStale(): boolean
  close(): void
}

export const requestCount = ({ first, last }: State): number => Math.max(0, last - first + 1)

export const revisionOf = ({ storeId, first, last }: State): string =>
  `${storeId.toString(36)}-${first}-${last}`
