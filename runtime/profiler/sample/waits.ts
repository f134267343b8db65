import { executionAsyncResource } from 'node:async_hooks'
import { kindOf } from '../functions'
import { type CallSite, siteFrame, sitePath } from './call-sites'
import { isUserCode, type RawFrame } from './frames'
import { now, type Span } from './session'

/** Where a promise, timer or socket was made. */
interface Origin {
  sites: CallSite[]
  inApp: boolean
  madeAt: number
  /** It calls back again and again, like a pooled socket, so where it was made says little about this wait. */
  lasting: boolean
}

/** A stretch in which none of the request's code ran. */
export interface Gap extends Span {
  origin: Origin | undefined
}

export interface Waits {
  made(id: number, type: string, resource: object, sites: CallSite[]): void
  settled(id: number): void
  /** The request's code runs again, for `resource`. `gap` is given where that ends one. */
  woke(resource: object, gap: Span | undefined): void
  /** All the gaps, with the last one if the request was waiting when it was cut off. */
  close(last: Span | undefined): Gap[]
}

const LASTING =
  /^(?:TCP|TCPSERVER|PIPE|PIPESERVER|TLS|UDP|TTY|PROCESS|SIGNAL|FSEVENT)WRAP$|^(?:MESSAGEPORT|WORKER|HTTP)/

const PACKAGE = /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/

const isInApp = (site: CallSite): boolean => kindOf(sitePath(site)) === 'app'

/**
 * Finds the code that waited through each gap. What ends a gap is often a socket or a tick of Node's, so gaps
 * stay open until something runs that the app made before they began: the `await` or the timer's callback.
 */
export function followWaits(): Waits {
  const origins = new WeakMap<object, Origin>()
  const unsettled = new Map<number, Origin>()
  const gaps: Gap[] = []
  const open: Gap[] = []

  function add(span: Span | undefined, origin?: Origin): void {
    if (span) open.push(gaps[gaps.push({ ...span, origin }) - 1] as Gap)
  }

  return {
    made(id, type, resource, sites) {
      const inApp = sites.some(isInApp)
      const parent = origins.get(executionAsyncResource())
      // The later steps of `fs.readFile` and the like have only Node's frames on their stack.
      const from = !inApp && parent?.inApp && !parent.lasting ? parent : { sites, inApp }
      const origin = { sites: from.sites, inApp: from.inApp, madeAt: now(), lasting: LASTING.test(type) }
      origins.set(resource, origin)
      if (inApp && type === 'PROMISE') unsettled.set(id, origin)
    },
    settled: (id) => unsettled.delete(id),
    woke(resource, gap) {
      const origin = origins.get(resource)
      add(gap, origin)
      if (!origin?.inApp || origin.lasting) return
      while (origin.madeAt <= (open.at(-1)?.start ?? -1)) (open.pop() as Gap).origin = origin
    },
    close(last) {
      add(last)
      // What never came back is still waiting, at the innermost promise that has not settled.
      const innermostFirst = [...unsettled.values()].reverse().sort((a, b) => b.sites.length - a.sites.length)
      for (const gap of open.filter(({ origin }) => !origin?.inApp)) {
        gap.origin = innermostFirst.find(({ madeAt }) => madeAt <= gap.start) ?? gap.origin
      }
      return gaps
    },
  }
}

/** The stack that a wait is charged to, outermost first: down to the user's function that started it. */
export function waitingStack(sites: CallSite[]): RawFrame[] {
  const frames = sites.map(siteFrame)
  let inner = frames.findIndex(({ file }) => isUserCode(file))
  if (inner < 0) return []
  // `new Promise((resolve) => setTimeout(resolve))` is a wait of the function that made the promise.
  const caller = frames[inner + 1]
  if (caller?.name === 'Promise' && !caller.file && isUserCode(frames[inner + 2]?.file ?? '')) inner += 2
  // And one inside a package is a wait of the function through which the package was entered.
  const folder = PACKAGE.exec(frames[inner]?.file ?? '')?.[0]
  while (folder && PACKAGE.exec(frames[inner + 1]?.file ?? '')?.[0] === folder) inner++
  // Samples have no frames for V8's built-ins, and Node's tick stands between a function and those that await it.
  return frames
    .slice(inner)
    .filter(({ file }) => file && file !== 'node:internal/process/task_queues')
    .reverse()
}
