import { setTimeout as sleep } from 'node:timers/promises'
import { type Batch, Counter, type Retention } from '../protocol'
import { type Connection, LOCK_PATIENCE_MS, lockPause } from './connection'
import type { Database, State } from './database'
import { explain, type Fault, faultOf } from './faults'
import { removeStep } from './removal'
import { type Rows, toRows } from './rows'

const GROUP_RECORDS = 2000
const GROUP_BYTES = 4 << 20
const FIRST_RETRY_MS = 100
const LAST_RETRY_MS = 2000

export interface Writer {
  write(batch: Batch | undefined, retention: Retention): void
  /** Settles once all that came before is stored, or the store has shown that it cannot take it now. */
  flush(lockPatienceMs?: number): Promise<void>
  stop(): void
}

/** Takes the batches for one transaction off the front of the queue. */
function takeGroup(queue: Batch[]): Batch[] {
  let [count, records, bytes] = [0, 0, 0]
  for (const batch of queue) {
    records += batch.count
    bytes += batch.documents.length
    if (count > 0 && (records > GROUP_RECORDS || bytes > GROUP_BYTES)) break
    count++
  }
  return queue.splice(0, count)
}

/** Writes batches in order, and keeps them while the store is down. The app's side bounds the queue. */
export function createWriter(
  connection: Connection,
  counters: Int32Array,
  report: (problem: string | null) => void,
): Writer {
  const queue: Batch[] = []
  let retention: Retention | undefined
  /** The same rows are tried until they are in, which is how a repeat is recognised. */
  let group: { rows: Rows; dropped: number; refused: boolean } | undefined
  let [received, settled] = [0, 0]
  let overLimit = false
  let failure: { fault: Fault; since: number; tries: number } | undefined
  let problem: string | null = null
  let running: Promise<void> | undefined
  let timer: NodeJS.Timeout | undefined

  const drops = (): number => Atomics.load(counters, Counter.drops)
  const brieflyLocked = (patienceMs = LOCK_PATIENCE_MS): boolean =>
    failure?.fault === 'busy' && performance.now() - failure.since < patienceMs

  function setProblem(next: string | null): void {
    if (next !== problem) report(next)
    problem = next
  }

  function release({ requests, bytes }: Rows): void {
    group = undefined
    settled += requests.length
    Atomics.sub(counters, Counter.records, requests.length)
    Atomics.sub(counters, Counter.bytes, bytes.length)
  }

  async function store(database: Database, { first, last }: State): Promise<void> {
    if (!retention) return
    const { maxRequests, autoGc } = retention
    if (group || queue.length > 0 || drops() > 0) {
      group ??= { rows: toRows(takeGroup(queue)), dropped: drops(), refused: false }
      const { rows, dropped, refused } = group
      try {
        last = await database.append(rows, dropped, retention)
        Atomics.sub(counters, Counter.drops, dropped)
        Atomics.add(counters, Counter.savedDrops, dropped)
      } catch (error) {
        if (faultOf(error) !== 'data' || rows.requests.length === 0) throw error
        group.refused = true
        if (!refused) return
        // Rows that the database refuses twice would otherwise hold up all behind them.
        Atomics.add(counters, Counter.drops, rows.requests.length)
        setProblem(explain(error))
      }
      release(rows)
    }
    overLimit = autoGc && !(await removeStep(database, first, last - maxRequests)).done
  }

  function succeed(): void {
    failure = undefined
    setProblem(null)
  }

  function fail(error: unknown): void {
    const fault = faultOf(error)
    const since = failure?.fault === fault ? failure.since : performance.now()
    failure = { fault, since, tries: (failure?.tries ?? 0) + 1 }
    if (!brieflyLocked()) setProblem(explain(error))
  }

  function retryDelay(): number {
    if (!failure) return 0
    return brieflyLocked() ? lockPause() : Math.min(LAST_RETRY_MS, FIRST_RETRY_MS * 2 ** failure.tries)
  }

  function step(): Promise<void> {
    clearTimeout(timer)
    timer = undefined
    running ??= connection
      .use(store)
      .then(succeed, fail)
      .then(() => {
        running = undefined
        if (retention && (failure || settled < received || overLimit || drops() > 0))
          timer = setTimeout(step, retryDelay())
      })
    return running
  }

  return {
    write(batch, latest) {
      retention = latest
      if (batch) queue.push(batch)
      received += batch?.count ?? 0
      if (!timer) step()
    },

    async flush(lockPatienceMs) {
      if (!retention) return
      const target = received
      if (settled >= target && drops() === 0) return
      do {
        await step()
        if (brieflyLocked(lockPatienceMs)) await sleep(lockPause())
      } while (brieflyLocked(lockPatienceMs) || (settled < target && !failure))
    },

    stop() {
      retention = undefined
      clearTimeout(timer)
    },
  }
}
