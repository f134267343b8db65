import { constants } from 'node:os'
import { isMainThread } from 'node:worker_threads'
import { processWide, realProcess } from './real-process'

/**
 * `idle`: the event loop is empty, but promises still settle. `signal`: the app's own listener decides what
 * follows. `kill`: the signal's default action follows, which process 1 of a container outlives. `end`: nothing
 * runs after this.
 */
export type Stage = 'idle' | 'signal' | 'kill' | 'end'
type Flush = (stage: Stage) => void

/** A listener takes away a signal's default action, so ours stands aside and lets it happen after all. */
function watchSignal(signal: 'SIGINT' | 'SIGTERM', flushAll: Flush): void {
  const kill = realProcess.kill
  const events: NodeJS.EventEmitter = realProcess
  const listen = (): unknown => events.prependListener(signal, onSignal)

  function standAside(): void {
    events.off(signal, onSignal)
    flushAll(events.listenerCount(signal) === 0 ? 'kill' : 'signal')
    realProcess.nextTick(listen)
  }

  function onSignal(_name?: string, number?: number): void {
    standAside()
    // `process.emit('SIGINT')` passes no number, and has no default action.
    if (number && events.listenerCount(signal) === 0) kill.call(realProcess, realProcess.pid, signal)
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

  // A process that signals itself dies on the spot. With a listener it would run on, and might exit with 0.
  realProcess.kill = function (pid, sent) {
    const isThisSignal = (sent ?? 'SIGTERM') === signal || sent === constants.signals[signal]
    const alone = events.listenerCount(signal) === 1 && events.listeners(signal)[0] === onSignal
    if (pid === realProcess.pid && isThisSignal && alone) standAside()
    return kill.call(this, pid, sent)
  }
  listen()
}

function watchProcess(): Set<Flush> {
  const flushes = new Set<Flush>()
  const flushAll: Flush = (stage) => {
    for (const flush of flushes) flush(stage)
  }
  realProcess.on('beforeExit', () => flushAll('idle')).on('exit', () => flushAll('end'))
  if (isMainThread) for (const signal of ['SIGINT', 'SIGTERM'] as const) watchSignal(signal, flushAll)
  return flushes
}

/** Calls `flush` whenever the process may be about to end. Gives the function that stops that. */
export function onExit(flush: Flush): () => void {
  const flushes = processWide('store.flushes', watchProcess).add(flush)
  return () => flushes.delete(flush)
}
