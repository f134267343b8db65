import { SHARED_MARK } from '../views/figures'
import type { Counting } from './sampler'
import { MAX_PROMISES, type Tracked } from './tracker'

interface Facts {
  tracked: Tracked
  counting: Counting
  /** Whether counts were asked for. */
  wanted: boolean
  whole: boolean
  wall: boolean
  overheadMs: number
  /** Time in long stretches that have one sample each. */
  thinMs: number
}

// Until then a closure of which no instance is alive when counting starts gets its counter only once it is warm.
const missesFirstCalls = Number.parseInt(process.versions.node, 10) < 24

/** Each way in which this measurement falls short of the plain truth. */
export function sampleNotes({ tracked, counting, wanted, whole, wall, overheadMs, thinMs }: Facts): string[] {
  const inServer = counting === 'functions'
  const notes: [applies: boolean, text: string][] = [
    [
      inServer && tracked.othersRan,
      'Other work ran meanwhile. The times are this request’s alone, but V8 counts calls across the process: ' +
        `a count marked ${SHARED_MARK} may include other requests, and a marked function with no time may be theirs.`,
    ],
    [
      inServer,
      'V8 does not optimise while it counts calls, so hot JavaScript ran several times slower than it can, and ' +
        'part of the time of a brief, often called function may show as its caller’s. Profile without counts for truer times.',
    ],
    [
      !whole && counting === 'off',
      'A function that V8 had optimised or inlined before the profile began may show as part of its caller.',
    ],
    [
      inServer && missesFirstCalls,
      'Before Node 24, V8 can miss the first few calls of an inner function that had run only a few times.',
    ],
    [
      wanted && counting === 'off',
      'Calls were not counted, as that would spoil the coverage that NODE_V8_COVERAGE is collecting.',
    ],
    [
      tracked.overflowed,
      `Only the first ${MAX_PROMISES} promises were followed` +
        (inServer ? '; the calls of async functions are unknown' : '') +
        (wall ? '; later waits may have no function.' : '.'),
    ],
    [
      thinMs > (tracked.end - tracked.start) / 10,
      `${thinMs.toFixed(0)} ms rest on very few samples: the machine was busy, or the thread was blocked.`,
    ],
    [
      overheadMs > 1 && overheadMs > (tracked.end - tracked.start) / 50,
      `${overheadMs.toFixed(1)} ms went on dumpdie’s own code and on following callbacks, and is left out.`,
    ],
  ]
  return notes.filter(([applies]) => applies).map(([, text]) => text)
}
