import { isMainThread } from 'node:worker_threads'
import { processWide, realProcess } from '../../real-process'
import { guardSignals } from './signals'

/**
 * `near`: the event loop is empty, or the app has a signal to deal with; it runs on for now. `kill`: a signal's
 * default action follows, which only process 1 of a container outlives. `end`: nothing runs after this.
 */
export type Stage = 'near' | 'kill' | 'end'

interface Queue {
  flush(stage: Stage): void
  queued(): number
}

function watchProcess(): { queues: Set<Queue>; guard(): void } {
  const queues = new Set<Queue>()
  const flushAll = (stage: Stage): void => {
    for (const { flush } of queues) flush(stage)
  }
  realProcess.on('beforeExit', () => flushAll('near')).on('exit', () => flushAll('end'))
  const isBusy = (): boolean => [...queues].some(({ queued }) => queued() > 0)
  const guard = isMainThread ? guardSignals((fatal) => flushAll(fatal ? 'kill' : 'near'), isBusy) : () => {}
  return { queues, guard }
}

/** Flushes `queue` whenever the process may be about to end. A signal does so only from a call of `guard` on. */
export function onExit(queue: Queue): { guard(): void; stop(): void } {
  const { queues, guard } = processWide('store.queues', watchProcess)
  queues.add(queue)
  return { guard, stop: () => void queues.delete(queue) }
}
