import type { Profiler } from 'node:inspector'
import { atParameters, frameKey, isOverhead, isTopLevel, type RawFrame } from './frames'
import type { Harvest } from './sampler'
import { pathOf, scriptAt, toPosition } from './scripts'
import type { Tracked } from './tracker'

export interface Count {
  frame: RawFrame
  calls: number | null
  /** Counted across the process, not for this request alone. */
  processWide: boolean
}

const GENERATOR = /(?:static\s+)?(?:async\s*)?(?:function\s*)?\*/y
const ASYNC = /(?:static\s+)?async\b/y

function startsWith(pattern: RegExp, source: string, offset: number): boolean {
  pattern.lastIndex = offset
  return pattern.test(source)
}

/** An async function makes its promise as it is entered, so those made at its very start are its calls. */
function asyncCalls({ promiseSites }: Tracked): Map<string, number> {
  const entries = promiseSites.filter(({ frame, line, column }) =>
    [frame, atParameters(frame)].some((start) => start.line === line && start.column === column),
  )
  return new Map(entries.map(({ frame, count }) => [frameKey(frame), count]))
}

export const wasCalled = ({ ranges }: Profiler.FunctionCoverage): boolean => Boolean(ranges[0]?.count)

/** The calls of each function that ran, by `frameKey`. */
export function countCalls({ counts, counting }: Harvest, tracked: Tracked): Map<string, Count> {
  const found = new Map<string, Count>()
  const entered = asyncCalls(tracked)
  for (const { url, functions } of counts) {
    const file = pathOf(url)
    const source = isOverhead(file) ? undefined : scriptAt(file)?.source
    if (!source) continue
    for (const { functionName: name, ranges, isBlockCoverage } of functions.filter(wasCalled)) {
      const { startOffset, count } = ranges[0] as Profiler.CoverageRange
      const frame = { name, ...toPosition(file, startOffset) }
      const key = frameKey(frame)
      const sum = (found.get(key)?.calls ?? 0) + count
      const note = (calls: number | null, processWide = false): unknown =>
        found.set(key, { frame, calls, processWide })
      // A script and the CommonJS wrapper inside it are both "top level", and run once between them.
      if (isTopLevel(frame)) note(null)
      else if (counting === 'blocks') note(isBlockCoverage ? sum : null)
      // Without block counters V8 counts each resumption, after `yield` or `await`, as a call.
      else if (startsWith(GENERATOR, source, startOffset)) note(null)
      else if (!startsWith(ASYNC, source, startOffset)) note(sum, true)
      else if (tracked.overflowed) note(null)
      else if (entered.has(key)) note(entered.get(key) as number)
    }
  }
  return found
}
