import type { Masking } from '../mask/record'
import type { Draft, MessageDraft } from '../record/draft'
import type { Parcel } from './protocol'

/** Few enough that most leave before the collector would move them. */
const PARCEL_DRAFTS = 64
const PARCEL_SIZE = 1 << 18
/** About what a record takes for its keys and figures. */
const FIXED_SIZE = 600

function sizeOf([headers, body, { parts }]: MessageDraft): number {
  let size = body?.length ?? 0
  for (const text of headers) size += typeof text === 'string' ? text.length : text.join().length
  return parts ? size + JSON.stringify(parts).length : size
}

export interface Outbox {
  /** Gives false, and keeps nothing, when the draft has more than `room` characters. */
  add(draft: Draft, masking: Masking, room: number): boolean
  /** Hands over what has gathered, if anything. */
  send(): void
  /** What has gathered. */
  records(): number
}

/** Gathers drafts for the store's thread to mask. */
export function createOutbox(deliver: (parcel: Parcel) => void): Outbox {
  let parcel: Parcel | undefined

  function send(): void {
    const full = parcel
    parcel = undefined
    if (full) deliver(full)
  }

  function add(draft: Draft, masking: Masking, room: number): boolean {
    if (room <= 0) return false
    // Now, since a dump may hold a live value.
    const details = draft[2] && JSON.stringify(draft[2])
    const size = FIXED_SIZE + sizeOf(draft[0]) + sizeOf(draft[1]) + (details?.length ?? 0) + 2 * draft[7].length
    if (size > room) return false
    draft[2] = details
    if (parcel?.masking !== masking) send()
    parcel ??= { drafts: [], masking, size: 0 }
    parcel.size += size
    if (parcel.drafts.push(draft) >= PARCEL_DRAFTS || parcel.size >= PARCEL_SIZE) send()
    return true
  }

  return { add, send, records: () => parcel?.drafts.length ?? 0 }
}
