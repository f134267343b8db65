// Small loops over typed arrays: V8 compiles them within the first call, and they make no garbage.
import type { Figures } from '../model'
import type { Timings } from './timings'

/** The group of a row that belongs to none. */
export const LEFT_OUT = -1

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

/** With no `values`, it counts. */
function sums(groupOf: Int32Array, groups: number, values?: Float64Array): Float64Array {
  const totals = new Float64Array(groups)
  for (let row = 0; row < groupOf.length; row++) {
    const group = groupOf[row] as number
    if (group !== LEFT_OUT) totals[group] = (totals[group] as number) + (values ? (values[row] as number) : 1)
  }
  return totals
}

/** The values, one group after another, and where each group starts. */
function arrange(groupOf: Int32Array, counts: Float64Array, values: Float64Array) {
  const starts = new Int32Array(counts.length)
  for (let group = 0, end = 0; group < counts.length; group++) {
    end += counts[group] as number
    starts[group] = end
  }
  // Each group fills from its end, so its entry arrives at its start.
  const arranged = new Float64Array(groupOf.length)
  for (let row = 0; row < groupOf.length; row++) {
    const group = groupOf[row] as number
    if (group === LEFT_OUT) continue
    const place = (starts[group] as number) - 1
    arranged[place] = values[row] as number
    starts[group] = place
  }
  return { arranged, starts }
}

/** The figures of `groups` groups, to be read one at a time. `groupOf` holds each row's group. */
export function measure(timings: Timings, groupOf: Int32Array, groups: number) {
  const counts = sums(groupOf, groups)
  const { arranged, starts } = arrange(groupOf, counts, timings.durationUs)
  const sumOf = (values: Float64Array, unit = 1): ((group: number) => number) => {
    const totals = sums(groupOf, groups, values)
    return (group) => (totals[group] as number) / unit
  }
  const percentile = (percent: number) => (group: number) => {
    const start = starts[group] as number
    const count = counts[group] as number
    const place = start + Math.ceil((count * percent) / 100) - 1
    return count === 0 ? 0 : select(arranged, start, start + count - 1, place) / 1000
  }
  return {
    count: (group) => counts[group] as number,
    errors: sumOf(timings.failed),
    p50Ms: percentile(50),
    p95Ms: percentile(95),
    maxMs: percentile(100),
    totalMs: sumOf(timings.durationUs, 1000),
    queryCount: sumOf(timings.queryCount),
    queryMs: sumOf(timings.queryUs, 1000),
  } satisfies Record<keyof Figures, (group: number) => number>
}

export function figuresOf(measures: ReturnType<typeof measure>, group: number): Figures {
  const entries = Object.entries(measures).map(([name, read]) => [name, read(group)])
  return Object.fromEntries(entries)
}
