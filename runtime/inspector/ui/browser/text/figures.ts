export { formatMs } from '../../../../profiler/views/figures'

/** Whether a query is pointed out: it is slow by any measure, or it is a good part of its request. */
export const isSlowQuery = (ms: number, requestMs: number): boolean =>
  ms >= 100 || (ms >= 20 && ms >= requestMs / 5)

const numbers = new Intl.NumberFormat('en', { maximumFractionDigits: 1 })
const clock = new Intl.DateTimeFormat('en', { timeStyle: 'medium', hourCycle: 'h23' })
const day = new Intl.DateTimeFormat('en', { month: 'short', day: 'numeric' })

export const formatCount = (count: number): string => numbers.format(count)

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${formatCount(count)} ${count === 1 ? one : many}`

export function formatBytes(size: number): string {
  if (size < 1000) return counted(size, 'byte')
  return size < 1e6 ? `${formatCount(size / 1e3)} kB` : `${formatCount(size / 1e6)} MB`
}

/** The time of day, after the date unless that is today's. */
export function formatMoment(at: number): string {
  const isToday = new Date(at).toDateString() === new Date().toDateString()
  return isToday ? clock.format(at) : `${day.format(at)}, ${clock.format(at)}`
}

/** The least of 1, 2 or 5 times a power of ten that is not below `value`. */
export function roundUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value || 1))
  return ([1, 2, 5].find((factor) => factor * power >= value) ?? 10) * power
}

/** A round number of milliseconds, for an axis. */
export const formatTick = (ms: number): string =>
  ms >= 1000 ? `${Number((ms / 1000).toPrecision(6))} s` : `${Number(ms.toPrecision(6))} ms`

export const percent = (part: number, whole: number): string => `${whole > 0 ? (part / whole) * 100 : 0}%`

export const largest = (values: number[]): number => values.reduce((most, value) => Math.max(most, value), 0)
