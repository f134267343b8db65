// Where a request's dumps go: into its response, or to the terminal when they cannot.
import type { Dump, Value } from '../dump/model'
import { CHARACTERS_PER_VALUE } from '../dump/primitives'
import { replaceWithDumps } from './replace'
import { limitReached } from './report'
import { callBack, mute } from './response-methods'
import type { Scope } from './scope'
import { printDumps, printReport } from './terminal'

/** A request's dumps together hold at most this many times `maxValues`. */
const DUMPS_OF_FULL_SIZE = 10
const weights = new WeakMap<Scope, number>()

function weigh(root: Value): number {
  let weight = 0
  const pending = [root]
  for (let value = pending.pop(); value !== undefined; value = pending.pop()) {
    weight++
    if (typeof value === 'string') weight += value.length / CHARACTERS_PER_VALUE
    if (typeof value !== 'object' || value === null) continue
    if ('text' in value) weight += value.text.length / CHARACTERS_PER_VALUE
    else if (value.kind !== 'ref') {
      for (const rows of [value.rows, value.methods, value.internals]) {
        for (const row of rows ?? []) if ('value' in row) pending.push(row.value)
      }
    }
  }
  return weight
}

/** Whether a further dump would be kept. One that would not is counted, and never read. */
export function hasRoom(scope: Scope): boolean {
  const { maxDumps, maxValues } = scope.settings.dump
  return scope.dumps.length < maxDumps && (weights.get(scope) ?? 0) < maxValues * DUMPS_OF_FULL_SIZE
}

export function keep(scope: Scope, dump: Dump, read: boolean): void {
  scope.dumps.push(dump)
  if (read) weights.set(scope, (weights.get(scope) ?? 0) + weigh(dump.snapshot.root))
}

const isLate = ({ res, hold }: Scope): boolean =>
  hold ? hold.owner !== 'dump' || hold.state !== 'holding' : res.writableEnded || res.destroyed

function whyLate({ hold, died, res }: Scope): string {
  if (hold?.owner === 'profiler') return 'the profile takes the place of the response.'
  if (res.destroyed && !res.writableEnded) return 'the client has left.'
  const sent = died && hold ? 'dd() has already answered' : 'the response was already sent, in part or whole'
  return `${sent}, so this could not replace it.`
}

/** Counts a dump that found no room. A page gives the count; the terminal is told once. */
export function drop(scope: Scope): void {
  if (scope.droppedDumps++ > 0 || !(isLate(scope) || (!scope.hold && scope.res.headersSent))) return
  printReport(
    { dumps: [], dropped: 0, died: false },
    `dumpdie: this request has no room for more dumps (${limitReached(scope)}).`,
  )
}

/** Sees to it that the dumps just kept will be seen. */
export function show(scope: Scope): void {
  if (!isLate(scope)) {
    if (scope.hold) return
    if (scope.settings.dump.mode === 'inline') {
      if ((require('./inline') as typeof import('./inline')).addPanel(scope)) return
    } else if (replaceWithDumps(scope)) return
  }
  printDumps(scope, whyLate(scope))
}

/** Ends a response that has begun, since the code that would have ended it is about to be stopped. */
function cutShort(scope: Scope): void {
  const { res } = scope
  scope.framework.takeOver(scope)
  // A stream that is piped into the response ends it without the handler.
  if (res.listenerCount('unpipe') > 0 && !res.writableEnded) return
  if (!res.writableEnded) {
    const promised = /^content-length:/im.test((res as { _header?: string })._header ?? '')
    const { socket } = res
    // Only a closed connection tells the client that fewer bytes come than were promised.
    if (promised) res.once('finish', () => socket?.end())
    res.end()
  }
  const ignore = (...args: unknown[]): unknown => {
    callBack(args)
    return res
  }
  // Outermost, since a compressor still has the end of the body to send through the inner ones.
  Object.assign(res, { writeHead: ignore, write: ignore, end: ignore })
  mute(scope)
}

/** The code that would have read the rest of the body must not run on a part of it. */
function discardBody({ req }: Scope): void {
  if (req.readableEnded) return
  req.unpipe()
  for (const event of ['data', 'readable', 'end']) req.removeAllListeners(event)
  req.resume()
}

/** Answers now with the dumps so far. */
export function stop(scope: Scope): void {
  const late = isLate(scope)
  const reason = whyLate(scope)
  const again = scope.died
  scope.died = true
  const hold = scope.hold ?? (late ? undefined : replaceWithDumps(scope))
  if (late || !hold) printDumps(scope, reason)
  if (again) return
  if (hold && hold.state !== 'released') {
    discardBody(scope)
    scope.framework.takeOver(scope)
    try {
      // Middleware that acts when the response ends, as a session does, gets its turn, but is not waited for.
      if (hold.state === 'holding') scope.res.end()
    } finally {
      hold.finish()
    }
  } else cutShort(scope)
}
