import type { RouteFigures, Summary, SummaryQuery } from '../model'
import { type Database, revisionOf, type State } from './database'
import { figuresOf, LEFT_OUT, measure } from './figures'
import { readTimings, type Timings } from './timings'

const MAX_ROUTES = 200
const TOP_ROUTES = 10
const DEFAULT_POINTS = 60
const DAY_SECONDS = 86_400
const STEP_SECONDS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200]

/** Puts the stored requests of a range in group 0, and finds when the first and the last of them began. */
function choose({ count, seq, startedAt }: Timings, first: number, from: number, to: number) {
  const chosen = new Int32Array(count)
  let earliest = Infinity
  let latest = -Infinity
  for (let row = 0; row < count; row++) {
    const time = startedAt[row] as number
    if (time < from || time >= to || (seq[row] as number) < first) chosen[row] = LEFT_OUT
    else {
      earliest = Math.min(earliest, time)
      latest = Math.max(latest, time)
    }
  }
  return { chosen, earliest, latest }
}

/** Groups the chosen rows by their value: group 0 starts at `origin`, and each is `width` wide. */
function regroup(chosen: Int32Array, values: Float64Array, origin: number, width: number): Int32Array {
  const groupOf = chosen.slice()
  for (let row = 0; row < chosen.length; row++) {
    if (chosen[row] !== LEFT_OUT) groupOf[row] = Math.floor(((values[row] as number) - origin) / width)
  }
  return groupOf
}

/** The series from `start` to `end`, both inclusive, in the shortest round step that needs at most `points`. */
function seriesOf(timings: Timings, chosen: Int32Array, start: number, end: number, points: number) {
  if (start > end) return { series: [], stepMs: 1000 }
  const needs = (seconds: number): number =>
    Math.floor(end / (seconds * 1000)) - Math.floor(start / (seconds * 1000)) + 1
  let seconds = STEP_SECONDS.find((step) => needs(step) <= points) ?? DAY_SECONDS
  while (needs(seconds) > points) seconds *= 2
  const [stepMs, length] = [seconds * 1000, needs(seconds)]
  const origin = Math.floor(start / stepMs) * stepMs
  const steps = measure(timings, regroup(chosen, timings.startedAt, origin, stepMs), length)
  return {
    series: Array.from({ length }, (_, step) => ({ at: origin + step * stepMs, ...figuresOf(steps, step) })),
    stepMs,
  }
}

/** The groups with the `limit` highest scores. With no routes, each path is a group: too many to sort. */
function highest(groups: number[], limit: number, score: (group: number) => number): number[] {
  const best: { group: number; value: number }[] = []
  for (const group of groups) {
    const value = score(group)
    if (value <= (best[limit - 1]?.value ?? 0)) continue
    best.splice(best.findLastIndex((other) => other.value >= value) + 1, 0, { group, value })
    if (best.length > limit) best.pop()
  }
  return best.map(({ group }) => group)
}

function routesOf(timings: Timings, chosen: Int32Array) {
  const names = [...timings.routes.keys()]
  const routes = measure(timings, regroup(chosen, timings.route, 0, 1), names.length)
  const used: number[] = []
  for (let group = names.length - 1; group >= 0; group--) if (routes.count(group) > 0) used.push(group)
  const top = (limit: number, score: (group: number) => number): RouteFigures[] =>
    highest(used, limit, score).map((group) => {
      const [method = '', route = '', path = null] = (names[group] as string).split('\t')
      return { method, route: path === null ? route : null, path, ...figuresOf(routes, group) }
    })
  return {
    routeCount: used.length,
    routes: top(MAX_ROUTES, routes.count),
    slowest: top(TOP_ROUTES, routes.p95Ms),
    mostSqlTime: top(TOP_ROUTES, (group) => routes.queryMs(group) / routes.count(group)),
    mostQueries: top(TOP_ROUTES, (group) => routes.queryCount(group) / routes.count(group)),
  }
}

export async function summarise(database: Database, state: State, query: SummaryQuery): Promise<Summary> {
  const timings = await readTimings(database, state)
  const { from, to, points = DEFAULT_POINTS } = query
  const { chosen, earliest, latest } = choose(timings, state.first, from ?? -Infinity, to ?? Infinity)
  return {
    ...figuresOf(measure(timings, chosen, 1), 0),
    ...routesOf(timings, chosen),
    ...seriesOf(timings, chosen, from ?? earliest, to === undefined ? latest : to - 1, Math.max(2, points)),
    revision: revisionOf(state),
  }
}
