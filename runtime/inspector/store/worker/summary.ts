import type { Figures, RouteFigures, Summary, SummaryQuery } from '../model'
import { type Database, revisionOf, type State } from './database'
import { figuresByGroup } from './figures'
import { readTimings, type Timings } from './timings'

const MAX_ROUTES = 200
const TOP_ROUTES = 10
const DEFAULT_POINTS = 60
const DAY_SECONDS = 86_400
const STEP_SECONDS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200]

/** The shortest round step that covers `start` to `end`, both inclusive, in at most `points`. */
function stepFor(start: number, end: number, points: number): number {
  const fits = (seconds: number): boolean =>
    Math.floor(end / (seconds * 1000)) - Math.floor(start / (seconds * 1000)) < points
  let seconds = STEP_SECONDS.find(fits) ?? DAY_SECONDS
  while (!fits(seconds)) seconds *= 2
  return seconds * 1000
}

function seriesOf(timings: Timings, chosen: number[], { from, to, points = DEFAULT_POINTS }: SummaryQuery) {
  let [earliest, latest] = [Infinity, -Infinity]
  for (const row of chosen) {
    earliest = Math.min(earliest, timings.startedAt[row] as number)
    latest = Math.max(latest, timings.startedAt[row] as number)
  }
  const [start, end] = [from ?? earliest, to === undefined ? latest : to - 1]
  if (start > end) return { series: [], stepMs: 1000 }
  const stepMs = stepFor(start, end, Math.max(2, points))
  const firstStep = Math.floor(start / stepMs)
  const count = Math.floor(end / stepMs) - firstStep + 1
  const stepOf = (row: number): number => Math.floor((timings.startedAt[row] as number) / stepMs) - firstStep
  const figures = figuresByGroup(timings, chosen, count, stepOf)
  return { series: figures.map((point, step) => ({ at: (firstStep + step) * stepMs, ...point })), stepMs }
}

/** The places of the `limit` highest scores above 0. With no routes, each path is a group: too many to sort. */
function highest(figures: Figures[], limit: number, score: (figures: Figures) => number): number[] {
  const best: { place: number; value: number }[] = []
  for (let place = figures.length - 1; place >= 0; place--) {
    const value = score(figures[place] as Figures)
    if (!(value > (best[limit - 1]?.value ?? 0))) continue
    best.splice(best.findLastIndex((other) => other.value >= value) + 1, 0, { place, value })
    if (best.length > limit) best.pop()
  }
  return best.map(({ place }) => place)
}

export async function summarise(database: Database, state: State, query: SummaryQuery): Promise<Summary> {
  const timings = await readTimings(database, state)
  const { from = -Infinity, to = Infinity } = query
  const chosen: number[] = []
  for (let row = 0; row < timings.seq.length; row++) {
    const time = timings.startedAt[row] as number
    if (time >= from && time < to && (timings.seq[row] as number) >= state.first) chosen.push(row)
  }
  const byRoute = figuresByGroup(
    timings,
    chosen,
    timings.routeNames.length,
    (row) => timings.route[row] as number,
  )
  const top = (limit: number, score: (figures: Figures) => number): RouteFigures[] =>
    highest(byRoute, limit, score).map((place) => {
      const [method = '', route, path = ''] = (timings.routeNames[place] as string).split('\t')
      return { method, route: route || null, path: route ? null : path, ...(byRoute[place] as Figures) }
    })
  return {
    ...(figuresByGroup(timings, chosen, 1, () => 0)[0] as Figures),
    routeCount: byRoute.reduce((sum, { count }) => sum + Math.sign(count), 0),
    routes: top(MAX_ROUTES, ({ count }) => count),
    slowest: top(TOP_ROUTES, ({ p95Ms }) => p95Ms),
    mostSqlTime: top(TOP_ROUTES, ({ queryMs, count }) => queryMs / count),
    mostQueries: top(TOP_ROUTES, ({ queryCount, count }) => queryCount / count),
    ...seriesOf(timings, chosen, query),
    revision: revisionOf(state),
  }
}
