import type { BlockRecord, RequestRecord } from '../model'
import { type Batch, type BlockEntry, type Entry, Flag } from './protocol'

const BATCH_BYTES = 1 << 20
const BATCH_RECORDS = 1000

const flagsOf = (record: RequestRecord): number =>
  (record.aborted ? Flag.aborted : 0) |
  (record.hasError ? Flag.hasError : 0) |
  (record.hasNPlusOne ? Flag.hasNPlusOne : 0) |
  (record.profile ? Flag.hasProfile : 0) |
  (record.hasError || (record.status ?? 0) >= 500 ? Flag.failed : 0)

const blockEntry = (block: BlockRecord): BlockEntry => [
  block.name,
  block.file,
  block.line,
  block.durationMs,
  block.queryCount,
  block.queryMs,
  typeof block.error === 'string',
]

const entryOf = (record: RequestRecord, bytes: number): Entry => [
  bytes,
  record.id,
  record.startedAt,
  record.method,
  record.path,
  record.url,
  record.route,
  record.status,
  record.durationMs,
  record.queryCount,
  record.queryMs,
  record.dumpCount,
  flagsOf(record),
  record.blocks.map(blockEntry),
]

export interface Batcher {
  /** Gives false, and keeps nothing, when the record takes more than `room` bytes. */
  add(record: RequestRecord, room: number): boolean
  /** Hands over what has gathered, if anything. */
  send(): void
  /** What has gathered. */
  records(): number
}

/** Gathers records as bytes outside the JavaScript heap, where waiting costs the app's collector nothing. */
export function createBatcher(deliver: (batch: Batch) => void): Batcher {
  let scratch: Buffer | undefined
  let used = 0
  let entries: Entry[] = []

  function send(): void {
    if (!scratch || entries.length === 0) return
    const documents = new Uint8Array(scratch.subarray(0, used))
    const batch = { count: entries.length, entries, documents }
    entries = []
    used = 0
    deliver(batch)
  }

  function add(record: RequestRecord, room: number): boolean {
    const text = JSON.stringify(record)
    const left = room - used
    // A UTF-16 unit takes at most three bytes, so most records need no measuring.
    if (text.length * 3 > Math.min(left, BATCH_BYTES - used)) {
      const bytes = Buffer.byteLength(text)
      if (bytes > left) return false
      if (bytes > BATCH_BYTES - used) send()
      if (bytes > BATCH_BYTES) {
        const documents = new TextEncoder().encode(text)
        deliver({ count: 1, entries: [entryOf(record, bytes)], documents })
        return true
      }
    }
    scratch ??= Buffer.allocUnsafeSlow(BATCH_BYTES)
    const bytes = scratch.write(text, used)
    entries.push(entryOf(record, bytes))
    used += bytes
    if (entries.length >= BATCH_RECORDS) send()
    return true
  }

  return { add, send, records: () => entries.length }
}
