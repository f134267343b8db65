import type { RequestSort, RouteFigures, Summary } from '../../../api/types'
import { Text } from '../parts/code'
import { Method, None, Tag } from '../parts/labels'
import { Panel } from '../parts/panel'
import { type Column, sorted, Table, useFirst } from '../parts/table'
import { currentParams, href } from '../router'
import { formatCount, formatMs, largest, percent } from '../text/figures'

const nameOf = ({ route, path }: RouteFigures): string => route ?? path ?? ''
const keyOf = (figures: RouteFigures): string => JSON.stringify([figures.method, figures.route, figures.path])
const queriesEach = ({ queryCount, count }: RouteFigures): number => queryCount / count
const sqlMsEach = ({ queryMs, count }: RouteFigures): number => queryMs / count

/** A link to the route's requests in the same span of time. */
function RouteLink({
  figures,
  all,
  sort,
}: {
  figures: RouteFigures
  all: RouteFigures[]
  sort?: RequestSort
}) {
  const { method, route, path } = figures
  // What a middleware answered, such as a 401, would otherwise read as a second row for the same route.
  const isTwin = route === null && all.some((other) => other.method === method && other.route === path)
  const { last, from, to } = Object.fromEntries(currentParams())
  return (
    <a class="row-link" href={href('/', { method, route, path, last, from, to, sort })}>
      <Method method={method} /> <Text text={nameOf(figures)} />
      {isTwin && <span class="quiet"> (no route)</span>}
    </a>
  )
}

const boards = [
  {
    title: 'Slowest',
    about: 'p95',
    of: 'slowest',
    sort: 'durationMs',
    value: ({ p95Ms }: RouteFigures) => p95Ms,
    format: formatMs,
  },
  {
    title: 'Most SQL time',
    about: 'per request',
    of: 'mostSqlTime',
    sort: 'queryMs',
    value: sqlMsEach,
    format: formatMs,
  },
  {
    title: 'Most queries',
    about: 'per request',
    of: 'mostQueries',
    sort: 'queryCount',
    value: queriesEach,
    format: formatCount,
  },
] as const

export const Boards = ({ summary }: { summary: Summary }) => (
  <div class="boards">
    {boards.map(({ title, about, of, sort, value, format }) => {
      const leaders = summary[of].filter((figures) => value(figures) > 0).slice(0, 5)
      const most = largest(leaders.map(value))
      return (
        <Panel key={title} title={title} about={about} class={`board ${of}`}>
          {leaders.length === 0 && <p class="remark">No queries were recorded.</p>}
          {leaders.map((figures) => (
            <div key={keyOf(figures)} class="lane">
              <RouteLink figures={figures} all={summary.routes} sort={sort} />
              <b>{format(value(figures))}</b>
              <span style={{ width: percent(value(figures), most) }} />
            </div>
          ))}
        </Panel>
      )
    })}
  </div>
)

const figure = (
  title: string,
  sort: string,
  value: (figures: RouteFigures) => number,
  format: (value: number) => ReturnType<Column<RouteFigures>['cell']>,
  width = 'wide',
): Column<RouteFigures> => ({
  title,
  sort,
  value,
  class: `figure ${width}`,
  cell: (figures) => (value(figures) ? format(value(figures)) : <None />),
})

const columnsOf = (all: RouteFigures[]): Column<RouteFigures>[] => [
  {
    title: 'Route',
    class: 'main',
    sort: 'route',
    ascends: true,
    value: nameOf,
    cell: (figures) => (
      <div class="titled">
        <RouteLink figures={figures} all={all} />
      </div>
    ),
  },
  figure('Requests', 'count', ({ count }) => count, formatCount, ''),
  figure(
    'Failed',
    'errors',
    ({ errors }) => errors,
    (errors) => <Tag tone="bad">{formatCount(errors)}</Tag>,
  ),
  figure('p50', 'p50Ms', ({ p50Ms }) => p50Ms, formatMs),
  figure('p95', 'p95Ms', ({ p95Ms }) => p95Ms, formatMs, ''),
  figure('Max', 'maxMs', ({ maxMs }) => maxMs, formatMs),
  figure('Queries each', 'queryCount', queriesEach, formatCount),
  figure('SQL time each', 'queryMs', sqlMsEach, formatMs),
]

export function RouteTable({ routes, routeCount }: Summary) {
  const columns = columnsOf(routes)
  const [rows, more] = useFirst(sorted(routes, columns, 'count'), 'routes', 25)
  const about =
    routeCount > routes.length ? `the ${routes.length} busiest of ${formatCount(routeCount)}` : routeCount
  return (
    <Panel title="Routes" about={about}>
      <Table label="Routes" columns={columns} rows={rows} defaultSort="count" keyOf={keyOf} />
      {more}
    </Panel>
  )
}
