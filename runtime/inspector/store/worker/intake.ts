import { type Masking, recordMasker } from '../../mask/record'
import { recordOf } from '../../record/draft'
import { rounded } from '../../record/spans'
import { createBatcher } from '../batch'
import { draftIn } from '../outbox'
import { type Batch, Counter, type Parcel } from '../protocol'

const MAX_MASKERS = 20

export interface Intake {
  take(parcel: Parcel): void
  /** Hands over what has gathered, if anything. */
  send(): void
}

/** Masks drafts and gathers their records into batches. Nothing is queued unmasked. */
export function createIntake(
  counters: Int32Array,
  deliver: (batch: Batch) => void,
  report: (error: unknown) => void,
): Intake {
  const batcher = createBatcher((batch) => {
    Atomics.add(counters, Counter.bytes, batch.documents.length)
    deliver(batch)
  })
  const maskers = new Map<string, ReturnType<typeof recordMasker>>()

  function maskerFor(masking: Masking): ReturnType<typeof recordMasker> {
    const key = JSON.stringify(masking)
    const masker = maskers.get(key) ?? recordMasker(masking)
    if (maskers.size >= MAX_MASKERS) maskers.clear()
    maskers.set(key, masker)
    return masker
  }

  function take(parcel: Parcel): void {
    const mask = maskerFor(parcel.masking)
    for (let index = 0; index < parcel.count; index++) {
      try {
        const start = performance.now()
        const record = mask(recordOf(draftIn(parcel, index)))
        record.overhead.deferredMs = rounded(record.overhead.deferredMs + performance.now() - start)
        batcher.add(record, Infinity)
      } catch (error) {
        Atomics.sub(counters, Counter.records, 1)
        Atomics.add(counters, Counter.drops, 1)
        report(error)
      }
    }
    Atomics.sub(counters, Counter.bytes, parcel.size)
  }

  return { take, send: batcher.send }
}
