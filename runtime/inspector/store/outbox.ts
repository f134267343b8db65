import type { Masking } from '../mask/record'
import type { Draft } from '../record/draft'
import type { Parcel } from './protocol'

/** Each parcel wakes the thread, which may move the app to another core. */
const PARCEL_DRAFTS = 500
const PARCEL_SIZE = 1 << 20
/** About what a record takes for its keys and figures. */
const FIXED_SIZE = 400
/** The same for a query. Sending one writes it twice and reads it once, which only a larger body repays. */
const QUERY_SIZE = 400

export interface Outbox {
  /** Gives false, and keeps nothing, when the draft has more than `room` characters or is not worth sending. */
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

  function add([head, requestBody, responseBody, details]: Draft, masking: Masking, room: number): boolean {
    const bodies = (requestBody?.length ?? 0) + (responseBody?.length ?? 0)
    if (room <= 0 || (details && details.queries.length * QUERY_SIZE > FIXED_SIZE + bodies)) return false
    // As text, a draft is cheaper to send than as lists, and a dump can no longer change.
    const texts = [JSON.stringify(head), requestBody, responseBody, details && JSON.stringify(details)]
    let size = FIXED_SIZE
    for (const text of texts) size += text?.length ?? 0
    if (size > room) return false
    if (parcel?.masking !== masking) send()
    parcel ??= { texts: [], count: 0, masking, size: 0 }
    parcel.texts.push(...texts)
    parcel.size += size
    if (++parcel.count >= PARCEL_DRAFTS || parcel.size >= PARCEL_SIZE) send()
    return true
  }

  return { add, send, records: () => parcel?.count ?? 0 }
}

/** The draft at `index`, on the other side. */
export function draftIn({ texts }: Parcel, index: number): Draft {
  const [head, requestBody = null, responseBody = null, details] = texts.slice(4 * index, 4 * index + 4)
  return [JSON.parse(head as string), requestBody, responseBody, details ? JSON.parse(details) : null]
}
