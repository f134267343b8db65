import type { Session } from 'node:inspector'
import { shared } from '../../shared'

const holder = shared('profiler.session', (): { session?: Session } => ({}))

/**
 * The one connection to V8. It is never closed and its profiler never disabled: either would switch off the
 * coverage of the whole process, also when c8 or a test runner had switched it on.
 */
export function session(): Session {
  if (!holder.session) {
    const opened = new (require('node:inspector') as typeof import('node:inspector')).Session()
    opened.connect()
    holder.session = opened
  }
  return holder.session
}

/** Within one thread V8 answers before `post` returns. */
export function post<Result = void>(method: string, params?: object): Result {
  let outcome: { error: Error | null; result: unknown } | undefined
  session().post(method, params, (error, result) => {
    outcome = { error, result }
  })
  if (!outcome || outcome.error) throw outcome?.error ?? new Error(`V8 did not answer ${method}`)
  return outcome.result as Result
}

/** c8 and `node --test` own V8's counters then. Reading the counters resets them, and the debugger drops them. */
export const coverageInUse = (): boolean => Boolean(process.env.NODE_V8_COVERAGE)

const { hrtime } = process

/** Milliseconds on the clock of V8's samples. */
export function now(): number {
  const [seconds, nanoseconds] = hrtime()
  return seconds * 1e3 + nanoseconds / 1e6
}

/** A stretch of time on that clock. */
export interface Span {
  start: number
  end: number
}
