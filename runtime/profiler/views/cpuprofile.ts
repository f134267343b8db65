import type { Profiler } from 'node:inspector'
import { isAbsolute } from 'node:path'
import { pathToFileURL } from 'node:url'
import { pseudoFunction } from '../functions'
import type { Profile, ProfileFunction } from '../model'
import { totalMs, walk } from '../stats'

type Node = Profiler.ProfileNode & { hitCount: number; children: number[] }

const MIN_STEP_US = 50
const MAX_SAMPLES = 100_000

/** For a file name or a header: ASCII letters, digits and `_`, at most 80. */
export const safeName = (title: string): string =>
  title
    .replace(/[^a-z\d]+/gi, '_')
    .slice(0, 80)
    .replace(/^_|_$/g, '') || 'profile'

function timelineOf(profile: Profile): [node: number, ms: number][] {
  if (profile.timeline) return profile.timeline
  const timeline: [number, number][] = []
  walk(profile, ({ selfMs }, index) => void (selfMs > 0 && timeline.push([index, selfMs])))
  return timeline
}

/** V8's format, which DevTools and speedscope open. It has this request's time alone, with no gaps. */
export function renderCpuProfile(profile: Profile): string {
  const scriptIds = new Map([['', '0']])
  function node(id: number, { name, path, line, column }: ProfileFunction): Node {
    if (!scriptIds.has(path)) scriptIds.set(path, String(scriptIds.size))
    const callFrame = {
      functionName: name,
      scriptId: scriptIds.get(path) as string,
      url: isAbsolute(path) ? pathToFileURL(path).href : path,
      lineNumber: line - 1,
      columnNumber: column - 1,
    }
    return { id, callFrame, hitCount: 0, children: [] }
  }
  // Ids count from 1, and the root has the first.
  const nodes = [node(1, pseudoFunction('(root)'))]
  for (const [index, { fn, parent }] of profile.nodes.entries()) {
    nodes.push(node(index + 2, profile.functions[fn] as ProfileFunction))
    nodes[parent + 1]?.children.push(index + 2)
  }
  const samples: number[] = []
  // Viewers weigh a sample by the time before it, by the time after it, or count samples. Even steps suit all.
  const step = Math.max(MIN_STEP_US, Math.ceil((totalMs(profile) * 1000) / MAX_SAMPLES))
  let elapsed = 0
  for (const [index, ms] of timelineOf(profile)) {
    for (elapsed += ms * 1000; (samples.length + 0.5) * step <= elapsed; ) samples.push(index + 2)
  }
  const timeDeltas = samples.map((_, index) => (index ? step : 0))
  const endTime = samples.length * step
  for (const id of samples) (nodes[id - 1] as Node).hitCount++
  return JSON.stringify({ nodes, startTime: 0, endTime, samples, timeDeltas } satisfies Profiler.Profile)
}
