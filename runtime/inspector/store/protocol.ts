// What passes between the app's thread and the store's. None of it is stored.
import type { MessagePort } from 'node:worker_threads'
import type { Masking } from '../mask/record'
import type { Location } from './location'
import type * as model from './model'

/**
 * Places in an Int32Array that both threads share, so each is current while the other is busy or blocked.
 * `records` and `bytes` measure the queue; `drops` are not yet in the store's own count, which was last
 * seen to be `savedDrops`.
 */
export const Counter = { records: 0, bytes: 1, drops: 2, savedDrops: 3, flushes: 4 } as const

/** How long an exit waits for a store that takes nothing. */
export const EXIT_PATIENCE_MS = 5000

export interface Opening {
  port: MessagePort
  location: Location
  /** False for the commands, which only use a store that is there. */
  create: boolean
  counters: Int32Array
}

export interface Retention {
  maxRequests: number
  autoGc: boolean
}

export const Flag = { aborted: 1, hasError: 2, hasNPlusOne: 4, hasProfile: 8, failed: 16 } as const

export type BlockEntry = [
  name: string,
  file: string | null,
  line: number | null,
  durationMs: number,
  queryCount: number,
  queryMs: number,
  failed: boolean,
]

/** What the lists need of a record, so the store's thread never parses the record itself. */
export type Entry = [
  bytes: number,
  id: string,
  startedAt: number,
  method: string,
  path: string,
  url: string,
  route: string | null,
  status: number | null,
  durationMs: number,
  queryCount: number,
  queryMs: number,
  dumpCount: number,
  flags: number,
  blocks: BlockEntry[],
]

export interface Batch {
  count: number
  /** Between threads they are JSON, which crosses faster than the arrays do. */
  entries: Entry[] | string
  /** The records' JSON texts in UTF-8, end to end. */
  documents: Uint8Array<ArrayBuffer>
}

/** Requests that the store's thread masks. */
export interface Parcel {
  count: number
  /** The four parts of each `Draft` in turn: its bodies as they are, and the others as JSON. */
  texts: (string | null)[]
  masking: Masking
  /** Their characters, which stand for their bytes in the queue's measure until those are known. */
  size: number
}

export interface Operations {
  list(query: model.RequestQuery): model.Page<model.ListedRequest>
  blocks(query: model.BlockQuery): model.Page<model.ListedBlock>
  summary(query: model.SummaryQuery): model.Summary
  document(id: string): string | undefined
  totals(none: undefined): { requests: number; revision: string; dropped: number }
  gc(keep: number | undefined): model.Removal
  clear(none: undefined): model.Removal
}

export type Call = { type: 'call'; id: number; name: keyof Operations; input: unknown; timeoutMs: number }

export type ToThread =
  | Call
  | { type: 'write'; batch: Batch | undefined; retention: Retention }
  /** Its records are written when they fill a batch, or with the next message of another type. */
  | { type: 'drafts'; parcel: Parcel; retention: Retention }
  /** Answered through `Counter.flushes`, because the sender is blocked. */
  | { type: 'flush'; last: boolean }

export type FromThread =
  | { type: 'result'; id: number; value?: unknown; error?: string }
  | { type: 'dropped'; error: string }
  /** Why writes fail; null once they work again. */
  | { type: 'problem'; problem: string | null }
