import type { Backend } from '../backend'
import { measure } from './measure'
import { type Counting, endHarvest, startHarvest } from './sampler'
import { coverageInUse, now } from './session'
import { type Tracked, track } from './tracker'

/** A script's CPU time needs no hooks: every sample is its own. */
function timeOnly(): () => Tracked {
  const start = now()
  return () => ({
    start,
    end: now(),
    spans: [],
    gaps: [],
    othersRan: false,
    promiseSites: [],
    overflowed: false,
  })
}

/** V8's sampler, keeping the samples that were taken while the request's own callbacks ran. */
export const sampleBackend: Backend = {
  unavailable: () =>
    process.features.inspector
      ? undefined
      : 'The sample back end needs node:inspector, which this Node lacks.',

  start(scope, { clock, countCalls, sampleInterval }) {
    const wall = clock === 'wall'
    let counting: Counting = 'off'
    if (countCalls && !coverageInUse()) counting = scope ? 'functions' : 'blocks'
    const harvest = startHarvest(counting, sampleInterval)
    const stopTracking =
      scope || wall ? track(scope, { waits: wall, promises: counting === 'functions' }) : timeOnly()
    return {
      stop() {
        const tracked = stopTracking()
        endHarvest(harvest)
        return measure(harvest, tracked, { whole: !scope, wall, countCalls })
      },
    }
  },
}
