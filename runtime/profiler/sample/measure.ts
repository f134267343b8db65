import { kindOf, pseudoFunction } from '../functions'
import type { Measurement, ProfileFunction } from '../model'
import { createTree, type Tree } from '../tree'
import { type Count, countCalls, wasCalled } from './counts'
import { frameKey, internFrame, isUserCode, nodeForStack, type RawFrame } from './frames'
import { placeCollections, restoreLostFrames } from './lost-frames'
import { sampleNotes } from './notes'
import type { Harvest } from './sampler'
import { busySpans, framesOf, overlapWith, type Sample, type Stack, samplesOf, stacksOf } from './samples'
import { loadScripts, pathOf } from './scripts'
import type { Span } from './session'
import type { Tracked } from './tracker'
import { waitingStack } from './waits'

interface Turn extends Span {
  samples: Sample[]
}

function memo<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>()
  return (key) => (known.has(key) ? known : known.set(key, compute(key))).get(key) as Value
}

/** Parts the samples that were taken in each of the request's turns on the thread from all the rest. */
function partSamples(samples: Sample[], spans: Span[]): { turns: Turn[]; foreign: Sample[] } {
  const turns = spans.map((span): Turn => ({ ...span, samples: [] }))
  const foreign: Sample[] = []
  let index = 0
  for (const sample of samples) {
    while ((turns[index]?.end ?? Infinity) < sample.at) index++
    const turn = turns[index]
    ;(turn && turn.start < sample.at ? turn.samples : foreign).push(sample)
  }
  return { turns, foreign }
}

function neededScripts(stacks: Set<Stack>, waiters: RawFrame[][], { counts }: Harvest): Map<string, number> {
  const ids = new Map(waiters.flat().map(({ file }) => [file, 0]))
  const need = (file: string, id: number): unknown => ids.set(file, Math.max(id, ids.get(file) ?? 0))
  for (const { frame, scriptId } of stacks) need(frame.file, scriptId)
  for (const { url, scriptId, functions } of counts) {
    if (isUserCode(pathOf(url)) && functions.some(wasCalled)) need(pathOf(url), Number(scriptId))
  }
  return ids
}

/** Gives the functions their counts, and adds those that were called but never sampled. */
function addCounts(
  tree: Tree,
  counts: Map<string, Count>,
  shown: Set<string>,
  theirs: Set<string> | undefined,
): void {
  for (const [key, { frame, calls, processWide }] of counts) {
    const surelyOurs = !theirs || (calls !== null && !processWide)
    const listed =
      shown.has(key) || (isUserCode(frame.file) && (surelyOurs || (processWide && !theirs.has(key))))
    // Our hooks call into Node as well, so a count for a function of Node's is not the request's.
    if (!listed || kindOf(frame.file) === 'node') continue
    const fn = tree.functions[internFrame(tree, frame)] as ProfileFunction
    fn.calls = calls
    if (processWide && theirs) fn.callsShared = true
  }
}

/** Turns what V8 saw of the whole thread into the measurement of one request, or with `whole` of a script. */
export function measure(
  harvest: Harvest,
  tracked: Tracked,
  { whole, wall, countCalls: wanted }: { whole: boolean; wall: boolean; countCalls: boolean },
): Measurement {
  const samples = samplesOf(harvest.chunks).filter(({ at }) => at > tracked.start)
  const busy = busySpans(samples, tracked)
  const { turns, foreign } = partSamples(samples, whole ? busy : tracked.spans)
  const ownStacks = stacksOf(turns.flatMap((turn) => turn.samples))
  const stackOfSites = memo(waitingStack)
  const waiters = tracked.gaps.map(({ origin }) => (origin ? stackOfSites(origin.sites) : []))
  loadScripts(neededScripts(ownStacks, [...new Set(waiters)], harvest))

  const counts = countCalls(harvest, tracked)
  if (harvest.counting === 'functions')
    restoreLostFrames(
      turns.map((turn) => turn.samples),
      counts,
    )
  for (const turn of turns) placeCollections(turn.samples)

  const tree = createTree()
  const shown = new Set<string>()
  const intern = memo((frame: RawFrame) => {
    shown.add(frameKey(frame))
    return internFrame(tree, frame)
  })
  const nodeOfSample = memo((stack: Stack) => nodeForStack(tree, framesOf(stack), intern))
  const nodeOfWaiter = memo((frames: RawFrame[]) => nodeForStack(tree, frames, intern) ?? -1)
  const thinAboveMs = Math.max(20, 4 * harvest.intervalMs)
  const busyWithin = overlapWith(busy)
  let [overheadMs, unsampledMs, thinMs, gap] = [0, 0, 0, 0]

  function wait(start: number, end: number): void {
    if (!wall || end <= start) return
    while ((tracked.gaps[gap]?.end ?? Infinity) < (start + end) / 2) gap++
    const waiter = gap < waiters.length ? nodeOfWaiter(waiters[gap] as RawFrame[]) : -1
    const othersMs = tracked.othersRan ? busyWithin(start, end) : 0
    if (othersMs > 0) tree.spend(tree.wait(waiter, 'others'), othersMs)
    if (end - start > othersMs) tree.spend(tree.wait(waiter, 'waiting'), end - start - othersMs)
  }

  function run({ start, end, samples }: Turn): void {
    if (!samples.length) unsampledMs += end - start
    let before = start
    for (const [index, { at, stack }] of samples.entries()) {
      const until = index === samples.length - 1 ? end : at
      let ms = until - before
      before = until
      if (ms > thinAboveMs) thinMs += ms
      // A sample that hits one of many brief turns stands for those that were missed.
      if (samples.length === 1) [ms, unsampledMs] = [ms + unsampledMs, 0]
      const node = nodeOfSample(stack)
      if (node === undefined) overheadMs += ms
      else tree.spend(node, ms)
    }
  }

  for (const [index, turn] of turns.entries()) {
    wait(turns[index - 1]?.end ?? (whole ? tracked.start : turn.start), turn.start)
    run(turn)
  }
  wait(turns.at(-1)?.end ?? tracked.start, tracked.end)
  if (unsampledMs > 0) {
    const name = '(not sampled)'
    tree.spend(
      tree.child(
        -1,
        tree.fn(name, () => pseudoFunction(name)),
      ),
      unsampledMs,
    )
  }

  const theirs = tracked.othersRan
    ? new Set([...stacksOf(foreign)].map(({ frame }) => frameKey(frame)))
    : undefined
  addCounts(tree, counts, shown, theirs)
  const { functions, nodes, timeline } = tree
  const notes = sampleNotes({ tracked, counting: harvest.counting, wanted, whole, wall, overheadMs, thinMs })
  return { functions, nodes, timeline, durationMs: tracked.end - tracked.start, notes }
}
