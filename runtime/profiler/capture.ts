import { AsyncResource } from 'node:async_hooks'
import type { Scope } from '../request/scope'
import { warn } from '../warn'
import { backends } from './backends'
import { shortPath } from './functions'
import type { Profile } from './model'
import type { ProfilerSettings } from './options'

export interface Capture {
  stop(outcome?: string): Profile
}

/** To the microsecond, which keeps a stored profile short. */
const roundMs = (ms: number): number => Math.round(ms * 1000) / 1000

const requestTitle = ({ req, url }: Scope): string => `${req.method} ${url.split('?', 1)[0]}`

export const cutOffNote = ({ timeout }: ProfilerSettings): string =>
  `Cut off at the limit of ${timeout} ms (the option profiler.timeout): the response had not ended.`

/** Starts the back end that `settings` name. It throws, saying why, if that one cannot measure here. */
export function startCapture(title: string, scope: Scope | undefined, settings: ProfilerSettings): Capture {
  const { backend, clock } = settings
  const reason = backends[backend]().unavailable?.(!scope)
  if (reason) throw new Error(reason)
  const run = backends[backend]().start(scope, settings)
  return {
    stop(outcome) {
      const measured = run.stop()
      const paths = new Set(measured.functions.map(({ path }) => path))
      const files = new Map([...paths].map((path) => [path, shortPath(path, settings)]))
      return {
        version: 1,
        title,
        outcome,
        backend,
        clock,
        durationMs: roundMs(measured.durationMs),
        notes: measured.notes,
        functions: measured.functions.map((fn) => ({ ...fn, file: files.get(fn.path) as string })),
        nodes: measured.nodes.map((node) => ({ ...node, selfMs: roundMs(node.selfMs) })),
        timeline: measured.timeline?.map(([node, ms]) => [node, roundMs(ms)]),
      }
    },
  }
}

/**
 * Profiles a request from the next turn of the loop: by then Node has finished parsing it, which would
 * otherwise look like other work. `watch` arranges for the capture to be stopped; then the app runs. If nothing
 * can be measured, or the client has left, the app runs with no call of `watch`.
 */
export function profileRequest(
  scope: Scope,
  settings: ProfilerSettings,
  next: () => void,
  watch: (capture: Capture) => void,
): void {
  setImmediate(() => {
    let capture: Capture | undefined
    try {
      if (!scope.res.destroyed) capture = startCapture(requestTitle(scope), scope, settings)
    } catch (error) {
      warn('a request went on with no profile', error)
    }
    if (!capture) return next()
    watch(capture)
    // As a callback of its own, so that the back end's hooks see the request's first turn begin and end.
    new AsyncResource('dumpdie.profile').runInAsyncScope(next)
  })
}
