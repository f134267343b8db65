import { setTimeout } from 'node:timers'
import { withDefaults } from '../../options/rules'
import { shared } from '../../shared'
import { warn } from '../../warn'
import type { Masking } from '../mask/record'
import type { RequestRecord } from '../model'
import type { Draft } from '../record/draft'
import { createBatcher } from './batch'
import { onExit, type Stage } from './exit'
import { createLink, type Link } from './link'
import { type Location, locate } from './location'
import type * as model from './model'
import { type StoreOptions, storeDefaults } from './options'
import { createOutbox } from './outbox'
import { Counter, type Retention } from './protocol'

const BATCH_DELAY_MS = 100
const MAX_QUEUED_RECORDS = 50_000
const MAX_QUEUED_BYTES = 64 << 20
/** While the queue is below this, the thread keeps up. JSON's escapes can make a draft six times as long. */
const ROOM_FOR_DRAFTS = MAX_QUEUED_BYTES / 8
/** Longer than the recorder waits for a plan or a profile. */
const HOOK_TIMEOUT_MS = 12_000
const READ_TIMEOUT_MS = 10_000
const REMOVAL_TIMEOUT_MS = 600_000

type Hook = (ending: boolean) => void | Promise<void>

/** Reads see all that was added before them. All but `health` reject with a `StoreError` that says why. */
export interface Store {
  /** Never throws or blocks: a record that cannot be queued is counted as dropped. */
  add(record: RequestRecord): void
  /**
   * Has the store's thread mask and add a request. Gives false, and does neither, where the caller had better.
   * A store that an earlier version of dumpdie opened lacks it.
   */
  addDraft?(draft: Draft, masking: Masking): boolean
  /** Says that a record is about to be added, so that a signal from now on must flush. */
  expect(): void
  noteDropped(count: number): void
  /** `hook` adds what its owner still holds. When the process is `ending`, only its synchronous part counts. */
  beforeRead(hook: Hook): void
  list(query?: model.RequestQuery): Promise<model.Page<model.ListedRequest>>
  blocks(query?: model.BlockQuery): Promise<model.Page<model.ListedBlock>>
  summary(query?: model.SummaryQuery): Promise<model.Summary>
  get(id: string): Promise<RequestRecord | undefined>
  health(): Promise<model.Health>
  /** Keeps the newest `keep` requests; by default, the `maxRequests` of the app that wrote last. */
  gc(keep?: number): Promise<model.Removal>
  clear(): Promise<model.Removal>
  /** Blocks until the queue is written. The store cannot be used afterwards. */
  close(): void
}

function createStore(location: Location, retention: Retention | undefined, onClose?: () => void): Store {
  const link = createLink(location, retention !== undefined)
  const { counters } = link
  const write = (batch?: Parameters<Link['write']>[0]): void => retention && link.write(batch, retention)
  const batcher = createBatcher(write)
  const outbox = createOutbox((parcel) => retention && link.writeDrafts(parcel, retention))
  const hooks = new Set<Hook>()
  const queued = (): number => Atomics.load(counters, Counter.records) + batcher.records() + outbox.records()
  let due = false

  /** Only one of the two holds anything, which keeps the requests in order. */
  function handOver(): void {
    outbox.send()
    batcher.send()
  }

  function send(): void {
    due = false
    outbox.send()
    // With no batch, there are drafts to write or drops to save.
    if (batcher.records() === 0) write()
    batcher.send()
  }

  function sendSoon(): void {
    if (!due) setTimeout(send, BATCH_DELAY_MS).unref()
    due = true
  }

  function noteDropped(count: number): void {
    Atomics.add(counters, Counter.drops, count)
    sendSoon()
  }

  function add(record: RequestRecord): void {
    try {
      exit.guard()
      outbox.send()
      const room = MAX_QUEUED_BYTES - Atomics.load(counters, Counter.bytes)
      if (queued() < MAX_QUEUED_RECORDS && batcher.add(record, room)) {
        sendSoon()
        return
      }
      warn(`the queue for ${location.label} is full, so requests are being dropped`)
    } catch (error) {
      warn('a request could not be stored', error)
    }
    noteDropped(1)
  }

  function addDraft(draft: Draft, masking: Masking): boolean {
    // Changing back at once would make a transaction of every few records.
    if (batcher.records() > 0) return false
    exit.guard()
    sendSoon()
    return outbox.add(draft, masking, ROOM_FOR_DRAFTS - Atomics.load(counters, Counter.bytes))
  }

  async function runHook(hook: Hook, ending: boolean): Promise<void> {
    try {
      await hook(ending)
    } catch (error) {
      warn('the recorder could not hand over its requests', error)
    }
  }

  const runHooks = (ending = false): Promise<unknown> =>
    Promise.all([...hooks].map((hook) => runHook(hook, ending)))

  const read: Link['call'] = async (name, input, timeoutMs) => {
    await new Promise((resolve) => {
      const late = setTimeout(resolve, HOOK_TIMEOUT_MS)
      runHooks().then(() => resolve(late.close()))
    })
    handOver()
    return link.call(name, input, timeoutMs)
  }

  async function health(): Promise<model.Health> {
    const found = await read('totals', undefined, READ_TIMEOUT_MS).then(
      (totals) => {
        const problem = link.problem()
        return { ...totals, error: problem && `The store ${location.label} cannot be written: ${problem}` }
      },
      (error: Error) => {
        const dropped = Atomics.load(counters, Counter.savedDrops) + Atomics.load(counters, Counter.drops)
        return { requests: null, revision: null, dropped, error: error.message }
      },
    )

    return { kind: location.kind, location: location.label, ...found, queued: queued() }
  }

  function flush(stage: Stage): void {
    runHooks(stage !== 'near')
    if (stage === 'near') {
      if (queued() > 0) send()
      return
    }
    handOver()
    link.flushSync(stage === 'end')
    if (queued() > 0)
      warn(`${queued()} recorded requests were not written to ${location.label} before the exit`)
  }

  const exit = onExit({ flush, queued })
  // Opens the store now, so a fault in it is reported at start-up.
  write()

  return {
    add,
    addDraft,
    expect: exit.guard,
    noteDropped,
    beforeRead: (hook) => void hooks.add(hook),
    list: (query = {}) => read('list', query, READ_TIMEOUT_MS),
    blocks: (query = {}) => read('blocks', query, READ_TIMEOUT_MS),
    summary: (query = {}) => read('summary', query, READ_TIMEOUT_MS),
    get: (id) => read('document', id, READ_TIMEOUT_MS).then((text) => text && JSON.parse(text)),
    health,
    gc: (keep) => read('gc', keep, REMOVAL_TIMEOUT_MS),
    clear: () => read('clear', undefined, REMOVAL_TIMEOUT_MS),
    close() {
      exit.stop()
      onClose?.()
      flush('end')
    },
  }
}

const recording = shared('stores', () => new Map<string, { store: Store; retention: Retention }>())

/**
 * Opens a store to record in, making it if need be. It returns at once, and throws only for a `store` that is
 * neither a path nor a PostgreSQL URL. Apps in one process share a store, and the latest one's limits hold.
 */
export function openStore(options: StoreOptions = {}): Store {
  const { store: given, maxRequests, autoGc } = withDefaults(storeDefaults, options)
  const location = locate(given)
  const retention = { maxRequests: Math.min(maxRequests, Number.MAX_SAFE_INTEGER), autoGc }
  const open = recording.get(location.target)
  if (open) {
    Object.assign(open.retention, retention)
    return open.store
  }
  const store = createStore(location, retention, () => recording.delete(location.target))
  recording.set(location.target, { store, retention })
  return store
}

/** Opens a store to read or clean. Where there is none, its reads say so and nothing is made. */
export const openExistingStore = (store: string): Store => createStore(locate(store), undefined)
