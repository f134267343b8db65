import { contexts, type InspectorLink } from '../request/scope'
import type { RawQuery } from './sql/raw-query'

/** How many timed blocks, and how many outgoing calls, one request keeps. The rest are counted. */
export const MAX_SPANS = 1000

/** Something that took time within a request. */
export interface Span {
  /** `performance.now()`, as is `end`. */
  readonly start: number
  /** Undefined while it runs. */
  end: number | undefined
  error: string | null
  /** The index of the innermost timed block around it. */
  readonly block: number | null
}

/** A place in the source, or a stack whose last frame is that place. */
export type Place = { file: string | null; line: number | null } | { stack?: string }

export interface RawBlock extends Span {
  readonly name: string
  readonly place: Place
}

export interface RawCall extends Span {
  readonly method: string
  readonly url: string
  status: number | null
  /** In any form that `plainHeaders` reads. */
  requestHeaders: unknown
  responseHeaders: unknown
}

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
  /** A recording that an earlier version of dumpdie opened lacks it. */
  ignores?(sql: string): boolean
  /** Queries beyond the cap still count towards the request's totals. */
  omittedQueries: number
  omittedQueryMs: number
  readonly blocks: RawBlock[]
  omittedBlocks: number
  readonly outgoing: RawCall[]
  omittedOutgoing: number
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
