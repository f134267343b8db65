import { type Context, contexts } from '../../request/scope'
import { captureStack } from '../../stack/frames'
import type { Recording } from '../recording'
import { copyParams } from './params'
import type { Origin, Params } from './raw-query'

// biome-ignore lint/suspicious/noExplicitAny: drivers are met at run time, in versions whose types we do not have
export type Loose = any
export type Callback = (this: Loose, ...args: Loose[]) => Loose

/** A query that a pool has taken and will pass to a connection. */
interface Handover {
  sql: unknown
  params: Params
  outer: QueryContext | undefined
}

export interface QueryContext extends Context {
  readonly origin?: Origin
  readonly handover?: Handover
}

/** Deep enough to get from a driver through an ORM to the app. */
const STACK_LIMIT = 40
const MAX_ORIGINS = 8

export const currentContext = (): QueryContext | undefined => contexts.getStore()

export function recordingOf(context: Context | undefined): Recording | undefined {
  const recording = context?.scope?.inspector as Recording | undefined
  return recording?.open ? recording : undefined
}

export const hasRoom = (recording: Recording): boolean => recording.queries.length < recording.maxQueries

export const runIn = <Result>(context: QueryContext | undefined, body: () => Result): Result =>
  contexts.run(context as Context, body)

/**
 * A driver calls back in the context of whoever opened the socket or released the connection. So a callback is
 * bound even outside a request, to none. Only our own context is set: the app's behave as they do without us.
 */
export function bind<Value>(callback: Value, context: QueryContext | undefined): Value {
  if (typeof callback !== 'function') return callback
  return function (this: unknown, ...args: unknown[]) {
    return runIn(context, () => callback.apply(this, args))
  } as Value
}

export function bindAll(args: unknown[], context: QueryContext | undefined): unknown[] {
  return args.map((arg) => bind(arg, context))
}

export function originHere(context: QueryContext): Origin {
  let depth = 0
  for (let origin = context.origin; origin; origin = origin.parent) depth++
  // A chain of callbacks would otherwise keep a stack for each of its links.
  return { stack: captureStack(STACK_LIMIT), parent: depth < MAX_ORIGINS ? context.origin : undefined }
}

/** The current context, with the current stack for the queries that start in it, and a pool's query if given. */
export function markedContext(pooled?: { sql: unknown; values: unknown }): QueryContext | undefined {
  const outer = currentContext()
  const recording = recordingOf(outer)
  if (!outer || !recording || !hasRoom(recording)) return outer
  const before = performance.now()
  const handover = pooled && { sql: pooled.sql, params: copyParams(pooled.values), outer }
  // Spelled out: a spread here cost a tenth of all that recording a query does.
  const marked = { scope: outer.scope, block: outer.block, origin: originHere(outer), handover }
  recording.overheadMs += performance.now() - before
  return marked
}
