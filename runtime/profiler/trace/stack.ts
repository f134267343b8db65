// Follows one request's calls as instrumented code reports them, and charges each moment to one of them.
import type { Branch, CallTree, Tally } from './calls'
import { createGaps } from './gaps'
import { type Call, steps, type Tracer } from './protocol'

interface Frame {
  readonly tally: Tally
  branch: Branch
  /** The nearest caller that can outlive its turn on the stack. */
  caller: Frame | undefined
  state: 'running' | 'awaiting' | 'yielded' | 'ended'
  /** A generator that `yield*` or `for await` drives stays below that function. */
  adopted: boolean
  /** On the clock of the gaps: since when it has waited for something that is no traced call of its own. */
  waitsSince: number
}

export interface CallStack {
  enter: Tracer
  /** The innermost traced function that is running. */
  current(): Branch | undefined
  /** The request takes the thread for a callback that `starter` arranged. `idleMs` of the gap were free. */
  hold(starter: Branch | undefined, idleMs: number): void
  /** The request gives the thread up. With `unwound` its stack is empty, whatever was reported. */
  release(unwound: boolean): void
  /** Ends the run; later reports are ignored. */
  close(idleMs: number): void
}

// Taken now, since fake timers replace it.
export const now: () => number = performance.now.bind(performance)

/** With `whole` all that runs is ours, also outside callbacks, so only the loop's idle time is a gap. */
export function createCallStack(tree: CallTree, whole: boolean): CallStack {
  const gaps = createGaps()
  const stack: Frame[] = []
  const awaiting = new Set<Frame>()
  const live = new Set<Tally>()
  let [holding, closed, last] = [whole, false, now()]
  let starter = tree.root
  // A function is off the stack by the time that the generator which it drives begins.
  let driver: Frame | undefined

  const top = (): Frame | undefined => (stack.length ? stack[stack.length - 1] : undefined)

  function tick(at = now()): void {
    const branch = top()?.branch ?? tree.below(starter, tree.untraced)
    branch.selfMs += at - last
    last = at
  }

  function push(frame: Frame): void {
    frame.state = 'running'
    frame.tally.running++
    stack.push(frame)
  }

  /** Frames above it paused without a word, as at the end of an `await using` block. */
  function popTo(frame: Frame | undefined): void {
    for (let above = stack.pop(); above; above = stack.pop()) {
      above.tally.running--
      above.state = 'awaiting'
      above.waitsSince = gaps.total()
      if (above === frame) return
    }
  }

  function recurses(tally: Tally, nearest: Frame | undefined): boolean {
    if (tally.running > 0) return true
    for (let frame = nearest; frame && tally.live > 0; frame = frame.caller) {
      if (frame.tally === tally) return frame.state !== 'ended'
    }
    return false
  }

  function claimWait(frame: Frame): void {
    awaiting.delete(frame)
    const { tally, branch, waitsSince } = frame
    const waited = gaps.total() - Math.max(waitsSince, tally.waitedUntil)
    tally.overlapMs += Math.max(0, waited - gaps.claim(branch, waitsSince))
    if (waited > 0) tally.waitedUntil = gaps.total()
  }

  function pause(frame: Frame, step: number, operand: unknown): void {
    if (frame.state !== 'running') return
    popTo(frame)
    if (step === steps.await || step === steps.iterate) awaiting.add(frame)
    else frame.state = 'yielded'
    if (step === steps.yield && frame.caller) frame.caller.waitsSince = gaps.total()
    if (step >= steps.iterate && !Array.isArray(operand)) driver = frame
  }

  function resume(frame: Frame): void {
    if (frame.state === 'running') return
    const consumer = top()
    if (frame.state === 'awaiting') claimWait(frame)
    else if (consumer && !frame.adopted && frame.tally.sort === 'generator') {
      frame.branch = tree.below(consumer.branch, frame.tally)
    }
    push(frame)
  }

  function leave(frame: Frame): void {
    const { tally, caller, state } = frame
    if (state === 'running') popTo(frame)
    else if (state === 'awaiting') claimWait(frame)
    frame.state = 'ended'
    if (tally.sort === 'plain') return
    frame.caller = undefined
    if (caller) caller.waitsSince = gaps.total()
    if (--tally.live > 0) return
    tally.elapsedMs += last - tally.liveSince
    live.delete(tally)
  }

  function enter(site: string): Call {
    tick()
    const tally = tree.tallyOf(site)
    const adopted = driver !== undefined && (tally.sort === 'generator' || tally.sort === 'asyncGenerator')
    const parent = adopted ? driver : top()
    const caller = parent?.tally.sort === 'plain' ? parent.caller : parent
    const branch = tree.below(parent?.branch ?? tree.root, tally)
    const frame: Frame = { tally, branch, caller, state: 'running', adopted, waitsSince: 0 }
    driver = undefined
    tally.calls++
    if (!recurses(tally, caller)) tally.pcalls++
    if (branch.parent === (parent?.branch ?? tree.root)) branch.calls++
    if (tally.sort !== 'plain' && tally.live++ === 0) {
      tally.liveSince = last
      live.add(tally)
    }
    push(frame)
    return (value, step) => {
      // Another request may drive a generator that this one began.
      if (!holding) return value
      tick()
      driver = undefined
      if (step === undefined) leave(frame)
      else if (step === steps.resume) resume(frame)
      else pause(frame, step, value)
      return value
    }
  }

  function hold(next: Branch | undefined, idleMs: number): void {
    if (closed) return
    const at = now()
    const waitingMs = Math.min(idleMs, at - last)
    const gapMs = holding ? waitingMs : at - last
    if (holding) tick(at - gapMs)
    // The loop idles only with an empty stack.
    if (holding && gapMs > 0) popTo(undefined)
    if (gapMs > 0) gaps.add(waitingMs, gapMs - waitingMs, next)
    last = at
    starter = next ?? tree.root
    holding = true
  }

  function release(unwound: boolean): void {
    if (!holding) return
    tick()
    if (unwound) popTo(undefined)
    driver = undefined
    starter = tree.root
    holding = whole
  }

  function close(idleMs: number): void {
    hold(undefined, idleMs)
    holding = false
    closed = true
    gaps.settle()
    for (const frame of [...awaiting].sort((a, b) => b.branch.depth - a.branch.depth)) {
      gaps.claim(frame.branch, frame.waitsSince)
    }
    gaps.claim(tree.root, 0)
    for (const tally of live) tally.elapsedMs += last - tally.liveSince
  }

  return { enter, current: () => top()?.branch, hold, release, close }
}
