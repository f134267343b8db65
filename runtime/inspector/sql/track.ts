import { warn } from '../../warn'
import { errorText } from '../record/error-text'
import type { Recording } from '../recording'
import {
  type Callback,
  currentContext,
  hasRoom,
  type Loose,
  originHere,
  type QueryContext,
  recordingOf,
  runIn,
} from './context'
import { cutText } from './cut'
import { copyParams } from './params'
import type { Dialect, Origin, RawQuery, Source } from './raw-query'

export interface Driver {
  name: string
  dialect: Dialect
  /** Called once for each connection. */
  source?(connection: Loose): Source | undefined
}

/** A query under way. Outside a recorded request it has only its context. */
export interface Running {
  /** Where the app's callbacks belong. */
  readonly context: QueryContext | undefined
  /** Unset at the query's end. */
  recording: Recording | undefined
  /** Absent beyond `maxQueries`. */
  readonly query: RawQuery | undefined
  start: number
}

const MAX_SQL = 50_000
const CHOOSES_SCHEMA = /^\s*(?:set\s+(?:session\s+)?search_path\b[\w\s,="'$-]+|use\s[\w\s`$-]+);?\s*$/i
const sources = new WeakMap<object, Source | undefined>()

function sourceOf(driver: Driver, connection: object | undefined): Source | undefined {
  if (!connection) return undefined
  if (!sources.has(connection)) {
    sources.set(connection, undefined)
    try {
      sources.set(connection, driver.source?.(connection))
    } catch (error) {
      warn(`cannot take plans through ${driver.name}`, error)
    }
  }
  return sources.get(connection)
}

/** A plan must be taken in the schema that the app chose, which it mostly does before any request. */
function noteSchema(driver: Driver, connection: object | undefined, sql: string): void {
  if (!connection || sql.length > 300 || !CHOOSES_SCHEMA.test(sql)) return
  const source = sourceOf(driver, connection)
  if (source) sources.set(connection, { ...source, setup: sql })
}

/** Notes the start of a query for the current request, if that is being recorded. `origin` stands for this stack. */
export function begin(
  driver: Driver,
  connection: object | undefined,
  sql: unknown,
  values: unknown,
  origin?: Origin,
): Running {
  const inner = currentContext()
  const handover = inner?.handover?.sql === sql ? inner?.handover : undefined
  const context = handover ? handover.outer : inner
  const recording = recordingOf(inner)
  if (typeof sql === 'string') noteSchema(driver, connection, sql)
  if (!inner || !recording || typeof sql !== 'string' || recording.ignores?.(sql)) {
    return { context, recording: undefined, query: undefined, start: 0 }
  }
  const before = performance.now()
  if (!hasRoom(recording)) {
    recording.omittedQueries++
    return { context, recording, query: undefined, start: before }
  }
  const query: RawQuery = {
    sql: cutText(sql, MAX_SQL),
    params: handover ? handover.params : copyParams(values),
    driver: driver.name,
    dialect: driver.dialect,
    start: before,
    end: undefined,
    rows: null,
    error: null,
    block: (inner.block as number | undefined) ?? null,
    origin: origin ?? (handover ? inner.origin : originHere(inner)),
    source: sourceOf(driver, connection),
  }
  recording.queries.push(query)
  query.start = performance.now()
  recording.overheadMs += query.start - before
  return { context, recording, query, start: query.start }
}

/** Only the first end of a query counts. `spentMs` stands for the time since its start. */
export function succeed(running: Running, rows: unknown, spentMs?: number): void {
  const { recording, query, start } = running
  if (!recording) return
  running.recording = undefined
  const end = spentMs === undefined ? performance.now() : start + spentMs
  if (query) {
    query.end = end
    query.rows = typeof rows === 'bigint' || Number.isFinite(rows) ? Number(rows) : null
  } else {
    recording.omittedQueryMs += end - start
  }
}

export function fail(running: Running, error: unknown, spentMs?: number): void {
  if (running.recording && running.query) running.query.error = errorText(error)
  succeed(running, null, spentMs)
}

/** Runs the driver's own method, which may throw before anything is sent. */
export function attempt<Result>(running: Running, body: () => Result): Result {
  try {
    return body()
  } catch (error) {
    fail(running, error)
    throw error
  }
}

/** An `(error, result)` callback that ends the query, then calls the app's in the app's context. */
export function ending(running: Running, callback: Callback, countRows: Callback): Callback {
  return function (...args) {
    if (args[0]) fail(running, args[0])
    else if (running.recording) succeed(running, countRows.call(this, args[1], args[2]))
    return runIn(running.context, () => callback.apply(this, args))
  }
}

/** The app gets this promise in place of the driver's, so a rejection that it ignores is still unhandled. */
export function settling(running: Running, promise: PromiseLike<unknown>, countRows: Callback): unknown {
  if (!running.recording) return promise
  return promise.then(
    (result) => {
      succeed(running, countRows(result))
      return result
    },
    (error) => {
      fail(running, error)
      throw error
    },
  )
}
