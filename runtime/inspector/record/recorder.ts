import { AsyncResource } from 'node:async_hooks'
// Not the globals, which a test's fake timers replace.
import { clearTimeout, setImmediate, setTimeout } from 'node:timers'
import type { Scope } from '../../request/scope'
import { warn } from '../../warn'
import { type Masking, recordMasker } from '../mask/record'
import type { RequestRecord } from '../model'
import type { RecordSettings } from '../options'
import { finishQueries, planFinished } from '../sql/finish'
import type { Store } from '../store/index'
import { buildDraft, unseenInput } from './build-draft'
import { recordOf } from './draft'
import { closeExchange, type Exchange, isAnswered, openExchange } from './exchange'
import { inflate } from './inflate'
import { rounded } from './spans'

/** Requests that may wait for a plan, a profile or decompression. Beyond it they are stored without. */
const MAX_WAITING = 500
/** How long one of them waits: less than a read of the store waits for us. */
const PATIENCE_MS = 4000

/** Starts the slow parts of a record, each of which leaves its result in the exchange. */
function prepare(exchange: Exchange): Promise<unknown>[] {
  const waits: Promise<unknown>[] = []
  const { requestBody, responseBody, profile, scope } = exchange
  const inflatingRequest = requestBody.encoding && inflate(requestBody)
  if (inflatingRequest) waits.push(inflatingRequest)
  const inflatingResponse = responseBody.encoding && !scope.replaced && inflate(responseBody)
  if (inflatingResponse) waits.push(inflatingResponse)
  if (profile) waits.push(profile.then((model) => (exchange.profileModel = model)))
  if (exchange.queries.length) {
    exchange.sql = finishQueries(exchange)
    const planning = planFinished(exchange.sql, scope.settings.inspector)
    if (planning) waits.push(planning)
  }
  return waits
}

/**
 * Gives the function that records one request. An exchange is `running` until its response closes, `closed`
 * until the end of that turn of the event loop, and `waiting` only if a part of its record is slow.
 */
export function createRecorder(
  store: Store,
  settings: RecordSettings,
  token: string | undefined,
  onProfiled: (record: RequestRecord) => void,
): (scope: Scope, base: string) => Exchange {
  const masking: Masking = { sensitiveKeys: settings.sensitiveKeys, sqlParams: settings.sqlParams, token }
  const mask = recordMasker(masking)
  // Not a Set: each table that one outgrows points to the next and keeps its entries, so every request would
  // live until a full collection.
  const running: Exchange[] = []
  let closed: Exchange[] = []
  const waiting = new Map<Exchange, Promise<void>>()

  function save(exchange: Exchange, start: number): void {
    try {
      const draft = buildDraft(exchange, start)
      const input = unseenInput(exchange)
      const profile = exchange.profileModel
      // A live body cannot go to the store's thread, and a profile's file is named here, after its masked path.
      if (!input && !profile && store.addDraft?.(draft, masking)) return
      const record = recordOf(draft)
      if (profile) record.profile = profile
      mask(record, input)
      record.overhead.deferredMs = rounded(exchange.deferredMs + performance.now() - start)
      if (profile) onProfiled(record)
      store.add(record)
    } catch (error) {
      store.noteDropped(1)
      warn('a request could not be recorded', error)
    }
  }

  async function saveWhenReady(exchange: Exchange, ready: Promise<unknown>): Promise<void> {
    let timer: NodeJS.Timeout | undefined
    await Promise.race([ready, new Promise((resolve) => (timer = setTimeout(resolve, PATIENCE_MS).unref()))])
    clearTimeout(timer)
    if (waiting.delete(exchange)) save(exchange, performance.now())
  }

  function finish(exchange: Exchange): void {
    const start = performance.now()
    exchange.open = false
    try {
      const waits = prepare(exchange)
      const ready = waits.length ? Promise.allSettled(waits) : undefined
      if (ready && waiting.size < MAX_WAITING) {
        exchange.deferredMs = performance.now() - start
        waiting.set(exchange, saveWhenReady(exchange, ready))
        return
      }
    } catch (error) {
      warn('a part of a request could not be recorded', error)
    }
    save(exchange, start)
  }

  // Bound here, so that our own work never runs in the context of a request.
  const finishClosed = AsyncResource.bind(() => {
    const batch = closed
    closed = []
    for (const exchange of batch) finish(exchange)
  })

  function close(exchange: Exchange): void {
    if (exchange.slot < 0) return
    const last = running.pop() as Exchange
    if (last !== exchange) running[exchange.slot] = last
    last.slot = exchange.slot
    exchange.slot = -1
    if (closed.push(exchange) === 1) setImmediate(finishClosed)
    try {
      closeExchange(exchange)
    } catch (error) {
      warn('the end of a request could not be recorded', error)
    }
  }

  store.beforeRead(async (ending) => {
    // When the process ends, what is still running may be the very request that brought it down.
    for (const exchange of [...running]) if (ending || isAnswered(exchange)) close(exchange)
    finishClosed()
    if (!ending) await Promise.all(waiting.values())
    else
      for (const exchange of waiting.keys()) if (waiting.delete(exchange)) save(exchange, performance.now())
  })

  return (scope, base) => {
    const exchange = openExchange(scope, settings, base, store.expect)
    const { req, res } = scope
    const onClose = (): void => close(exchange)
    exchange.slot = running.push(exchange) - 1
    res.on('close', onClose)
    // The client left before we came. The app still gets its turn before the record is made.
    if (res.destroyed || req.socket?.destroyed) setImmediate(onClose)
    // A pipelined response that waits for its turn hears nothing when the connection closes.
    else if (res.socket === null) req.once('close', () => req.socket.destroyed && onClose())
    exchange.overheadMs += performance.now() - exchange.start
    return exchange
  }
}
