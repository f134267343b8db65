import { warn } from '../../warn'
import type { Loose } from './context'
import type { Dialect } from './raw-query'

export interface QueryDetails {
  sql: string
  params?: readonly unknown[] | Record<string, unknown>
  /** The name shown for the driver. Default: `custom`. */
  driver?: string
  /** Decides how quotes and comments in the text are read. Default: `other`. */
  dialect?: Dialect
}

export interface FinishedQuery extends QueryDetails {
  /** Default: 0. */
  durationMs?: number
  /** Rows returned or changed. */
  rows?: number
  /** What it failed with. */
  error?: unknown
}

const DIALECTS: unknown[] = ['postgres', 'mysql', 'sqlite'] satisfies Dialect[]

function countRows(result: Loose): unknown {
  if (Array.isArray(result)) return result.length
  return result?.rowCount ?? result?.affectedRows ?? result?.changes ?? result?.rows?.length
}

/**
 * Records a query of a driver that the inspector does not watch by itself. Given a function, it runs and times
 * that, and gives its result. Outside a recorded request it records nothing.
 *
 * @example
 * const rows = await recordQuery({ sql, params, driver: 'duckdb' }, () => db.all(sql, params))
 */
export function recordQuery<Result>(query: QueryDetails, run: () => PromiseLike<Result>): Promise<Result>
export function recordQuery<Result>(query: QueryDetails, run: () => Result): Result
export function recordQuery(query: FinishedQuery): void
export function recordQuery(query: FinishedQuery, run?: () => Loose): unknown {
  const { attempt, begin, fail, settling, succeed } = require('./track') as typeof import('./track')
  if (typeof query?.sql !== 'string') {
    warn('recordQuery needs an object whose `sql` is a string, as in recordQuery({ sql, params })')
  }
  const name = typeof query?.driver === 'string' ? query.driver : 'custom'
  const dialect = DIALECTS.includes(query?.dialect) ? (query.dialect as Dialect) : 'other'
  const running = begin({ name, dialect }, undefined, query?.sql, query?.params)
  if (run) {
    const result = attempt(running, run)
    if (typeof result?.then === 'function') return settling(running, Promise.resolve(result), countRows)
    if (running.recording) succeed(running, countRows(result))
    return result
  }
  if (!running.recording) return undefined
  const spentMs = Number.isFinite(query.durationMs) ? Math.max(0, query.durationMs as number) : 0
  running.start -= spentMs
  if (running.query) running.query.start = running.start
  if (query.error) fail(running, query.error, spentMs)
  else succeed(running, query.rows, spentMs)
  return undefined
}
