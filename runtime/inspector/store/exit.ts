import { constants } from 'node:os'
import { isMainThread } from 'node:worker_threads'
import { processWide, realProcess } from './real-process'

/**
 * `near`: the event loop is empty, or the app has a signal to deal with; it runs on for now. `kill`: a signal's
 * default action follows, which only process 1 of a container outlives. `end`: nothing runs after this.
 */
export type Stage = 'near' | 'kill' | 'end'
type Flush = (stage: Stage) => void

/** A listener takes away a signal's default action, so ours stands aside and lets it happen after all. */
function watchSignal(signal: 'SIGINT' | 'SIGTERM', flushAll: Flush): void {
  const { kill } = realProcess
  const events: NodeJS.EventEmitter = realProcess
  const isOursAlone = (): boolean => events.listeners(signal).every((listener) => listener === onSignal)
  const listen = (): unknown => events.prependListener(signal, onSignal)

  function standAside(): void {
    if (!events.listeners(signal).includes(onSignal)) return
    events.off(signal, onSignal)
    realProcess.nextTick(listen)
  }

  function onSignal(_name?: string, number?: number): void {
    standAside()
    // `process.emit('SIGINT')` passes no number, and has no default action.
    if (number && isOursAlone()) realProcess.kill(realProcess.pid, signal)
    else flushAll('near')
  }

  // Libraries end the process only if theirs is the sole listener, so ours must be gone before they look.
  events.on('newListener', (event, listener) => {
    if (event !== signal || listener === onSignal) return
    realProcess.nextTick(() => {
      if (events.listeners(signal).indexOf(onSignal) < 1) return
      // In this order the signal is never unwatched; `off` removes the later of the two.
      listen()
      events.off(signal, onSignal)
    })
  })

  // A process that signals itself dies on the spot. With our listener it would run on, and might exit with 0.
  realProcess.kill = function (pid, sent) {
    const isThisSignal = (sent ?? 'SIGTERM') === signal || sent === constants.signals[signal]
    if (pid === realProcess.pid && isThisSignal && isOursAlone()) {
      // First, so a second Ctrl-C ends the wait for a slow store.
      standAside()
      flushAll('kill')
    }
    return kill.call(this, pid, sent)
  }
  listen()
}

function watchProcess(): Set<Flush> {
  const flushes = new Set<Flush>()
  const flushAll: Flush = (stage) => {
    for (const flush of flushes) flush(stage)
  }
  realProcess.on('beforeExit', () => flushAll('near')).on('exit', () => flushAll('end'))
  if (isMainThread) for (const signal of ['SIGINT', 'SIGTERM'] as const) watchSignal(signal, flushAll)
  return flushes
}

/** Calls `flush` whenever the process may be about to end. Gives the function that stops that. */
export function onExit(flush: Flush): () => void {
  const flushes = processWide('store.flushes', watchProcess).add(flush)
  return () => flushes.delete(flush)
}
