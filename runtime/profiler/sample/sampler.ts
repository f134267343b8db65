import type { Profiler } from 'node:inspector'
import { shared } from '../../shared'
import { now, post } from './session'

/** `blocks` leaves V8 optimising, but is right only for code that is compiled after it starts. */
export type Counting = 'off' | 'functions' | 'blocks'

export interface Chunk {
  nodes: Profiler.ProfileNode[]
  /** By time, on the clock of `now`. */
  samples: { at: number; id: number }[]
}

/** What V8 saw of the whole thread while one profile ran. */
export interface Harvest {
  counting: Counting
  intervalMs: number
  chunks: Chunk[]
  counts: Profiler.ScriptCoverage[]
}

// V8 has one set of counters, and each further sampler would interrupt the thread as often again. So
// overlapping profiles share both: whenever they are read, every running profile gets what was read.
const state = shared('profiler.sampler', () => ({ running: new Set<Harvest>(), before: 0, after: 0 }))

const counters = (): Harvest[] => [...state.running].filter(({ counting }) => counting !== 'off')

function startSampler(): void {
  state.before = now()
  post('Profiler.start')
  state.after = now()
}

function readSamples(): void {
  const { profile } = post<Profiler.StopReturnType>('Profiler.stop')
  const { nodes, samples: ids = [], timeDeltas = [] } = profile
  let at = profile.startTime / 1000
  // Where V8 keeps another clock than libuv (macOS after a sleep), its first sample marks the start.
  if (at < state.before - 1 || at > state.after + 1) at = state.after - (timeDeltas[0] ?? 0) / 1000
  const samples = ids.map((id, index) => {
    at += (timeDeltas[index] as number) / 1000
    return { at, id }
  })
  samples.sort((a, b) => a.at - b.at)
  for (const { chunks } of state.running) chunks.push({ nodes, samples })
}

function readCounts(): void {
  const { result } = post<Profiler.TakePreciseCoverageReturnType>('Profiler.takePreciseCoverage')
  for (const harvest of counters()) harvest.counts = harvest.counts.concat(result)
}

/** Starts to fill a harvest. The first of overlapping profiles sets the interval. */
export function startHarvest(counting: Counting, intervalMs: number): Harvest {
  post('Profiler.enable')
  if (counting !== 'off') {
    if (counters().length) readCounts()
    else post('Profiler.startPreciseCoverage', { callCount: true, detailed: counting === 'blocks' })
  }
  if (!state.running.size) {
    post('Profiler.setSamplingInterval', { interval: Math.round(intervalMs * 1000) })
    startSampler()
  }
  const harvest: Harvest = { counting, intervalMs, chunks: [], counts: [] }
  state.running.add(harvest)
  return harvest
}

export function endHarvest(harvest: Harvest): void {
  try {
    readSamples()
    if (harvest.counting !== 'off') readCounts()
  } finally {
    state.running.delete(harvest)
    if (harvest.counting !== 'off' && !counters().length) post('Profiler.stopPreciseCoverage')
    if (state.running.size) startSampler()
  }
}
