import type { Count } from './counts'
import { frameKey, isUserCode } from './frames'
import { type Sample, type Stack, stacksOf } from './samples'

/** Samples that show a caller alone, between two that show it calling the same function. */
interface Lapse {
  callee: Stack
  samples: Sample[]
}

function calleeOf(caller: Stack, sample: Sample | undefined): Stack | undefined {
  let stack = sample?.stack
  while (stack && stack.parent !== caller) stack = stack.parent
  return stack
}

/** V8 gives no stack to the garbage collector's samples, nor to those of its own that it calls `(program)`. */
const hasStack = ({ stack }: Sample): boolean => Boolean(stack.parent || stack.frame.file)

function* lapsesIn(turn: Sample[]): Generator<Lapse> {
  const samples = turn.filter(hasStack)
  for (let start = 0, end = 0; start < samples.length; start = end) {
    const caller = (samples[start] as Sample).stack
    while (samples[end]?.stack === caller) end++
    const callee = calleeOf(caller, samples[start - 1])
    if (callee && callee === calleeOf(caller, samples[end]))
      yield { callee, samples: samples.slice(start, end) }
  }
}

const isUserCall = ({ frame, parent }: Stack): boolean =>
  isUserCode(frame.file) && isUserCode(parent?.frame.file ?? '')

/**
 * In code that is not optimised, as none is while calls are counted, V8 drops the innermost frame from up to
 * three samples in four. The counts show where it did: a function that was called once cannot have returned
 * and been called again between two of its samples. Lapses that its calls could account for are left alone.
 */
export function restoreLostFrames(turns: Sample[][], counts: Map<string, Count>): void {
  const functions = new Map<string, { spareCalls: number; lapses: Lapse[] }>()
  for (const turn of turns) {
    const ofStack = new Map<Stack, Lapse[]>()
    for (const stack of [...stacksOf(turn)].filter(isUserCall)) {
      const key = frameKey(stack.frame)
      const known = functions.get(key) ?? { spareCalls: counts.get(key)?.calls ?? Infinity, lapses: [] }
      functions.set(key, known)
      known.spareCalls--
      ofStack.set(stack, known.lapses)
    }
    for (const lapse of lapsesIn(turn)) ofStack.get(lapse.callee)?.push(lapse)
  }
  for (const { spareCalls, lapses } of functions.values()) {
    const longestFirst = lapses.sort((a, b) => b.samples.length - a.samples.length)
    for (const { callee, samples } of longestFirst.slice(Math.max(0, spareCalls))) {
      for (const sample of samples) sample.stack = callee
    }
  }
}

/**
 * Puts each garbage collection below the function that was last seen running, as DevTools does. Otherwise a
 * function that allocates would lose that time, and look cheaper than it is.
 */
export function placeCollections(turn: Sample[]): void {
  let parent: Stack | undefined
  let placed: Stack | undefined
  for (const sample of turn) {
    if (hasStack(sample)) [parent, placed] = [sample.stack, undefined]
    else if (sample.stack.frame.name === '(garbage collector)') {
      placed ??= { ...sample.stack, parent }
      sample.stack = placed
    }
  }
}
