import { createHook, executionAsyncResource } from 'node:async_hooks'
import type { Scope } from '../../request/scope'
import { warn } from '../../warn'
import { type CallSite, callSites, siteFrame } from './call-sites'
import type { RawFrame } from './frames'
import { ownershipOf, ownsEverything } from './ownership'
import { now, type Span } from './session'
import { followWaits, type Gap } from './waits'

/** The promises that one function made at one place in itself. */
interface PromiseSite {
  frame: RawFrame
  line: number
  column: number
  count: number
}

export interface Tracked extends Span {
  /** When the request's own code held the thread. */
  spans: Span[]
  gaps: Gap[]
  othersRan: boolean
  promiseSites: PromiseSite[]
  /** There were too many promises to look at the stack of each. */
  overflowed: boolean
}

export const MAX_PROMISES = 20_000
const WAIT_FRAMES = 120
const HOOK_FRAMES = 6

/** Follows a request through its callbacks, or with no scope everything, until the returned function is called. */
export function track(scope: Scope | undefined, wants: { waits: boolean; promises: boolean }): () => Tracked {
  const start = now()
  const spans: Span[] = []
  const waits = followWaits()
  const promiseSites = new Map<string, PromiseSite>()
  const ownership = scope ? ownershipOf(scope) : ownsEverything
  const outer: boolean[] = []
  let [ours, since, othersRan, promises] = [false, start, false, 0]

  function switchTo(next: boolean): void {
    if (next === ours) return
    const at = now()
    if (ours) spans.push({ start: since, end: at })
    ours = next
    since = at
  }

  function countPromise(site: CallSite | undefined): void {
    if (!site?.getFileName()) return
    const [line, column] = [site.getLineNumber() ?? 0, site.getColumnNumber() ?? 0]
    const key = `${line}:${column}:${site.getFileName()}`
    const known = promiseSites.get(key)
    if (known) known.count++
    else promiseSites.set(key, { frame: siteFrame(site), line, column, count: 1 })
  }

  function init(id: number, type: string, _trigger: number, resource: object): void {
    ownership.made(resource)
    if (scope && !ours) return
    // A throw from a hook ends the process, and `Error` is anybody's to change.
    try {
      const counted = type === 'PROMISE' && wants.promises
      if (!(counted || wants.waits) || (type === 'PROMISE' && ++promises > MAX_PROMISES)) return
      const sites = type === 'TickObject' ? [] : callSites(wants.waits ? WAIT_FRAMES : HOOK_FRAMES, init)
      if (counted) countPromise(sites[0])
      if (wants.waits) waits.made(id, type, resource, sites)
    } catch (error) {
      warn('the profiler could not read a stack', error)
    }
  }

  const hook = createHook({
    init,
    before() {
      const resource = executionAsyncResource()
      const own = ownership.owns(resource)
      const [idle, idleSince] = [!ours, since]
      outer.push(ours)
      othersRan ||= !own
      switchTo(own)
      if (own && wants.waits) waits.woke(resource, idle ? { start: idleSince, end: since } : undefined)
    },
    after: () => switchTo(outer.pop() ?? false),
    promiseResolve: wants.waits ? waits.settled : undefined,
  }).enable()

  return () => {
    const gaps = waits.close(ours ? undefined : { start: since, end: now() })
    switchTo(false)
    const end = now()
    hook.disable()
    ownership.stop()
    const overflowed = promises > MAX_PROMISES
    return { start, end, spans, gaps, othersRan, promiseSites: [...promiseSites.values()], overflowed }
  }
}
