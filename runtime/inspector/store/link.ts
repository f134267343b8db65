import { clearTimeout, setTimeout } from 'node:timers'
import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads'
import { contexts } from '../../request/scope'
import { warn } from '../../warn'
import type { Location } from './location'
import {
  type Batch,
  Counter,
  EXIT_PATIENCE_MS,
  type FromThread,
  type Operations,
  type Parcel,
  type Retention,
  type ToThread,
} from './protocol'
import { openOnThread } from './thread'

const RESTART_DELAY_MS = 1000

/** The store cannot answer; the message says which store and why. */
export class StoreError extends Error {
  override name = 'StoreError'
}

/** The app's end of the line to one store on the store's thread. */
export interface Link {
  readonly counters: Int32Array
  /** Why writes fail at present. */
  problem(): string | null
  write(batch: Batch | undefined, retention: Retention): void
  writeDrafts(parcel: Parcel, retention: Retention): void
  /** Runs after all that was written before it. */
  call<Name extends keyof Operations>(
    name: Name,
    input: Parameters<Operations[Name]>[0],
    timeoutMs: number,
  ): Promise<ReturnType<Operations[Name]>>
  /** Blocks until the queue is written or the store has failed. After the `last`, nothing more is written. */
  flushSync(last: boolean): void
}

export function createLink(location: Location, create: boolean): Link {
  const counters = new Int32Array(new SharedArrayBuffer(4 * Object.keys(Counter).length))
  const waiting = new Map<number, (result: { value?: unknown; error?: string }) => void>()
  let port: MessagePort | undefined
  let problem: string | null = null
  let restartAt = 0
  let calls = 0

  function setProblem(next: string | null): void {
    problem = next
    if (next && create) warn(`requests are not being stored in ${location.label}: ${next}`)
  }

  function receive(message: FromThread): void {
    if (message.type === 'problem') setProblem(message.problem)
    else if (message.type === 'dropped') warn('a request could not be recorded', message.error)
    else waiting.get(message.id)?.(message)
  }

  /** The queue went with the thread. */
  function lose(reason: string): void {
    port = undefined
    restartAt = performance.now() + RESTART_DELAY_MS
    Atomics.add(counters, Counter.drops, Atomics.exchange(counters, Counter.records, 0))
    Atomics.store(counters, Counter.bytes, 0)
    setProblem(reason)
    for (const settle of waiting.values()) settle({ error: reason })
  }

  function connect(): void {
    try {
      const { port1, port2 } = new MessageChannel()
      openOnThread({ port: port2, location, create, counters })
      port1.on('message', receive).on('close', () => lose('its thread has stopped'))
      port1.unref()
      port = port1
      problem = null
    } catch (error) {
      lose((error as Error).message)
    }
  }

  function post(message: ToThread, transfer?: ArrayBuffer[]): boolean {
    // The port would otherwise keep, and answer in, the context of the request that happened to open it.
    if (!port && performance.now() >= restartAt) contexts.run({ scope: undefined }, connect)
    port?.postMessage(message, transfer)
    return port !== undefined
  }

  function count(posted: boolean, records: number, bytes: number): void {
    Atomics.add(counters, posted ? Counter.records : Counter.drops, records)
    if (posted) Atomics.add(counters, Counter.bytes, bytes)
  }

  function write(batch: Batch | undefined, retention: Retention): void {
    // Read first: posting empties the buffer.
    const bytes = batch?.documents.length ?? 0
    const sent = batch && { ...batch, entries: JSON.stringify(batch.entries) }
    count(
      post({ type: 'write', batch: sent, retention }, batch && [batch.documents.buffer]),
      batch?.count ?? 0,
      bytes,
    )
  }

  const writeDrafts: Link['writeDrafts'] = (parcel, retention) =>
    count(post({ type: 'drafts', parcel, retention }), parcel.count, parcel.size)

  const call: Link['call'] = (name, input, timeoutMs) =>
    new Promise((resolve, reject) => {
      const id = ++calls
      // This timer is also what keeps a command alive until its answer comes.
      const timer = setTimeout(() => settle({ error: `no answer within ${timeoutMs / 1000} s` }), timeoutMs)
      function settle({ value, error }: { value?: unknown; error?: string | null }): void {
        clearTimeout(timer)
        waiting.delete(id)
        if (error) reject(new StoreError(`The store ${location.label} is unavailable: ${error}`))
        else resolve(value as never)
      }
      waiting.set(id, settle)
      if (!post({ type: 'call', id, name, input, timeoutMs })) settle({ error: problem })
    })

  function flushSync(last: boolean): void {
    if (!port) return
    const flushes = Atomics.load(counters, Counter.flushes)
    port.postMessage({ type: 'flush', last } satisfies ToThread)
    for (let before = Infinity; Atomics.load(counters, Counter.records) < before; ) {
      before = Atomics.load(counters, Counter.records)
      if (Atomics.wait(counters, Counter.flushes, flushes, EXIT_PATIENCE_MS) !== 'timed-out') break
    }
    for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) receive(next.message)
    if (!last) return
    port.removeAllListeners('close').close()
    port = undefined
    restartAt = Infinity
    problem ??= 'it is closed'
  }

  return { counters, problem: () => problem, write, writeDrafts, call, flushSync }
}
