import type { Figures } from '../model'
import type { Timings } from './timings'

/** The value that sorting `values[low..high]` would put at `place`. It reorders that stretch, in linear time. */
function select(values: Float64Array, low: number, high: number, place: number): number {
  while (low < high) {
    const pivot = values[low + Math.floor(Math.random() * (high - low + 1))] as number
    let left = low
    let right = high
    while (left <= right) {
      while ((values[left] as number) < pivot) left++
      while ((values[right] as number) > pivot) right--
      if (left > right) break
      const held = values[left] as number
      values[left++] = values[right] as number
      values[right--] = held
    }
    if (place <= right) high = right
    else if (place >= left) low = left
    else break
  }
  return values[place] as number
}

/** The chosen rows, one group after another, and where each group ends. */
function arrange(chosen: number[], groups: number, groupOf: (row: number) => number) {
  const groupAt = new Uint32Array(chosen.length)
  const ends = new Uint32Array(groups + 1)
  for (let at = 0; at < chosen.length; at++) {
    const group = groupOf(chosen[at] as number)
    groupAt[at] = group
    ends[group + 1] = (ends[group + 1] as number) + 1
  }
  for (let group = 1; group < groups; group++)
    ends[group] = (ends[group] as number) + (ends[group - 1] as number)
  // Each group's entry now holds its start, and moves to its end as the group fills.
  const rows = new Uint32Array(chosen.length)
  for (let at = 0; at < chosen.length; at++) {
    const group = groupAt[at] as number
    const place = ends[group] as number
    rows[place] = chosen[at] as number
    ends[group] = place + 1
  }
  return { rows, ends }
}

/** The figures of each of `groups` groups, into which `groupOf` sorts the chosen rows. */
export function figuresByGroup(
  timings: Timings,
  chosen: number[],
  groups: number,
  groupOf: (row: number) => number,
): Figures[] {
  const { rows, ends } = arrange(chosen, groups, groupOf)
  const durations = new Float64Array(rows.length)
  const percentile = (start: number, end: number, percent: number): number =>
    start === end
      ? 0
      : select(durations, start, end - 1, start + Math.ceil(((end - start) * percent) / 100) - 1)
  const figures: Figures[] = []
  for (let group = 0, start = 0; group < groups; group++) {
    const end = ends[group] as number
    let errors = 0
    let maxUs = 0
    let totalUs = 0
    let queryCount = 0
    let queryUs = 0
    for (let at = start; at < end; at++) {
      const row = rows[at] as number
      const duration = timings.durationUs[row] as number
      durations[at] = duration
      if (timings.failed[row]) errors++
      maxUs = Math.max(maxUs, duration)
      totalUs += duration
      queryCount += timings.queryCount[row] as number
      queryUs += timings.queryUs[row] as number
    }
    figures.push({
      count: end - start,
      errors,
      p50Ms: percentile(start, end, 50) / 1000,
      p95Ms: percentile(start, end, 95) / 1000,
      maxMs: maxUs / 1000,
      totalMs: totalUs / 1000,
      queryCount,
      queryMs: queryUs / 1000,
    })
    start = end
  }
  return figures
}
