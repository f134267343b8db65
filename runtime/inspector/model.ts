// What the inspector stores and its API serves. All of it is plain JSON, already masked. Times are
// milliseconds; `startMs` counts from the start of the request.
import type { Dump } from '../dump/model'
import type { ReportedError } from '../render/report'
import type { Frame } from '../stack/frames'

export interface RequestSummary {
  id: string
  /** Since the epoch. */
  startedAt: number
  method: string
  /** Without the query string. */
  path: string
  route: string | null
  /** Null when the connection closed before any status was sent. */
  status: number | null
  durationMs: number
  queryCount: number
  queryMs: number
  aborted: boolean
  hasError: boolean
  hasNPlusOne: boolean
  dumpCount: number
}

export interface RequestRecord extends RequestSummary {
  /** Scheme, host, path and query string. */
  url: string
  query: Record<string, string | string[]>
  request: Message
  response: Message
  error: ReportedError | null
  queries: QueryRecord[]
  queryGroups: QueryGroup[]
  blocks: BlockRecord[]
  outgoing: OutgoingRecord[]
  dumps: Dump[]
  /** What went beyond a cap: counted, and not kept. */
  omitted: { queries: number; blocks: number; outgoing: number; dumps: number }
  /** The recorder's own cost: on the request's path, and afterwards in preparing this record. */
  overhead: { inlineMs: number; deferredMs: number }
  /** The profiler's model of this request, under `cpuProfile`. */
  profile?: unknown
}

export interface Message {
  headers: Record<string, string | string[]>
  /** Decoded text. Null when there was none, or it is binary or multipart. */
  body: string | null
  bodyInfo: BodyInfo
}

export interface BodyInfo {
  kind: 'empty' | 'text' | 'json' | 'form' | 'multipart' | 'binary' | 'withheld'
  /** Bytes that passed the recorder, before any decoding. */
  size: number
  /** `body` holds only the start. */
  cut?: true
  /** Why it is withheld, or how it differs from what was sent. */
  note?: string
  /** The fields of a form, and the fields and files of a multipart body. */
  parts?: { name: string; value?: string; filename?: string; type?: string; size?: number }[]
}

export interface QueryRecord {
  sql: string
  /** Null when `sqlParams` is off. */
  params: unknown[] | Record<string, unknown> | null
  driver: string
  dialect: 'postgres' | 'mysql' | 'sqlite' | 'other'
  startMs: number
  durationMs: number
  /** Rows returned or changed; null where the driver does not say. */
  rows: number | null
  error: string | null
  tables: string[]
  joins: number
  /** The app's own line first. */
  stack: Frame[]
  /** An index into `blocks`. */
  block: number | null
  /** It had not ended when the request was stored. */
  unfinished?: true
  plan?: QueryPlan
  /** Names the connection settings that a plan on demand needs. It holds no secret. */
  source?: string
}

/** `note` says how the plan differs from the one asked for. */
export type QueryPlan = { text: string; note?: string } | { error: string }

export interface QueryGroup {
  /** `duplicate`: the same text and parameters. `similar`: the same but for values. */
  kind: 'duplicate' | 'similar'
  /** Indices into `queries`. */
  queries: number[]
  totalMs: number
  /** Present when one line ran the group over and over. */
  nPlusOne?: { frame: Frame | null }
}

export interface BlockRecord {
  name: string
  file: string | null
  line: number | null
  startMs: number
  durationMs: number
  /** An index into `blocks`. */
  parent: number | null
  /** With those of the blocks inside it. */
  queryCount: number
  queryMs: number
  error: string | null
  unfinished?: true
}

export interface OutgoingRecord {
  method: string
  url: string
  status: number | null
  startMs: number
  durationMs: number
  requestHeaders: Message['headers']
  responseHeaders: Message['headers']
  error: string | null
  block: number | null
  unfinished?: true
}
