import type { Profiler } from 'node:inspector'
import type { RawFrame } from './frames'
import type { Chunk } from './sampler'
import { pathOf } from './scripts'
import type { Span } from './session'

/** A node of V8's call tree, which holds the whole thread. */
export interface Stack {
  frame: RawFrame
  scriptId: number
  /** Absent at the top. */
  parent?: Stack
}

export interface Sample {
  at: number
  stack: Stack
}

function stackOf({ callFrame }: Profiler.ProfileNode): Stack {
  const { functionName: name, url, lineNumber, columnNumber, scriptId } = callFrame
  const frame = { name, file: pathOf(url), line: lineNumber + 1, column: columnNumber + 1 }
  return { frame, scriptId: Number(scriptId) }
}

export function samplesOf(chunks: Chunk[]): Sample[] {
  return chunks.flatMap(({ nodes, samples }) => {
    const stacks = new Map(nodes.map((node) => [node.id, stackOf(node)]))
    // The first node is V8's "(root)".
    for (const { id, children = [] } of nodes.slice(1)) {
      for (const child of children) (stacks.get(child) as Stack).parent = stacks.get(id)
    }
    return samples.map(({ at, id }) => ({ at, stack: stacks.get(id) as Stack }))
  })
}

/** Every node on the stacks of these samples, once. */
export function stacksOf(samples: Sample[]): Set<Stack> {
  const seen = new Set<Stack>()
  for (const sample of samples) {
    for (let at: Stack | undefined = sample.stack; at && !seen.has(at); at = at.parent) seen.add(at)
  }
  return seen
}

export function framesOf(stack: Stack): RawFrame[] {
  const frames: RawFrame[] = []
  for (let at: Stack | undefined = stack; at; at = at.parent) frames.push(at.frame)
  return frames.reverse()
}

const isIdle = ({ stack: { frame } }: Sample): boolean => !frame.file && frame.name === '(idle)'

/** When the thread was at work, going by the samples: each stands for the time since the one before. */
export function busySpans(samples: Sample[], { start, end }: Span): Span[] {
  const spans: Span[] = []
  let before = start
  for (const sample of samples) {
    if (sample.at <= start || before >= end) continue
    const [last, until] = [spans.at(-1), Math.min(sample.at, end)]
    if (!isIdle(sample)) {
      if (last?.end === before) last.end = until
      else spans.push({ start: before, end: until })
    }
    before = until
  }
  return spans
}

/** A reader of `spans` that gives how much of each stretch they cover. Stretches must come in order. */
export function overlapWith(spans: Span[]): (start: number, end: number) => number {
  let first = 0
  return (start, end) => {
    while ((spans[first]?.end ?? Infinity) <= start) first++
    let covered = 0
    for (let index = first, span = spans[index]; span && span.start < end; span = spans[++index]) {
      covered += Math.min(end, span.end) - Math.max(start, span.start)
    }
    return covered
  }
}
