import { contexts, type InspectorLink } from '../request/scope'
import type { RawQuery } from './sql/raw-query'

/** What is gathered while a request runs. It becomes a `RequestRecord` off the request's path. */
export interface Recording extends InspectorLink {
  readonly id: string
  /** `performance.now()` at the start of the request. */
  readonly start: number
  /** False once the record is made; what starts later is not kept. */
  open: boolean
  /** At most `maxQueries`. */
  readonly queries: RawQuery[]
  readonly maxQueries: number
  /** Queries beyond the cap still count towards the request's totals. */
  omittedQueries: number
  omittedQueryMs: number
  /** Our own time on the request's path. */
  overheadMs: number
  /** Set by the profiler; awaited before the record is stored. */
  profile?: Promise<unknown>
}

export function currentRecording(): Recording | undefined {
  const recording = contexts.getStore()?.scope?.inspector as Recording | undefined
  return recording?.open ? recording : undefined
}

/** The index of the innermost timed block. */
export const currentBlock = (): number | null => (contexts.getStore()?.block as number | undefined) ?? null
