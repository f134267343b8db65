import './summary.css'

import type { Summary } from '../../../api/types'
import { apiHref, useApi } from '../api'
import { PeriodField, timeRange } from '../lists/fields'
import { Facts } from '../parts/labels'
import { Empty, Pending } from '../parts/states'
import { useTitle } from '../router'
import { counted, formatCount, formatMs } from '../text/figures'
import { Chart } from './chart'
import { Boards, RouteTable } from './routes'

function Figures({ summary }: { summary: Summary }) {
  const { count, errors, queryCount, queryMs } = summary
  return (
    <>
      <Facts
        facts={[
          ['Requests', formatCount(count), `on ${counted(summary.routeCount, 'route')}`],
          ['Failed', formatCount(errors), `${formatCount((errors / count) * 100)}% threw or sent 5xx`],
          ['p50', formatMs(summary.p50Ms), `mean ${formatMs(summary.totalMs / count)}`],
          ['p95', formatMs(summary.p95Ms), `slowest ${formatMs(summary.maxMs)}`],
          ['Queries', formatCount(queryCount), `${formatCount(queryCount / count)} per request`],
          ['SQL time', formatMs(queryMs), `${formatMs(queryMs / count)} per request`],
        ]}
      />
      <Chart {...summary} />
      <Boards summary={summary} />
      <RouteTable {...summary} />
    </>
  )
}

export function SummaryPage() {
  useTitle('Summary')
  const range = timeRange()
  const loaded = useApi<Summary>(apiHref('/summary', range), true)
  const summary = loaded.data
  return (
    <>
      <div class="page-head">
        <h1>Summary</h1>
        <PeriodField />
      </div>
      {!summary && <Pending {...loaded} />}
      {summary?.count === 0 && (
        <Empty title={range.from || range.to ? 'No requests in this period' : 'No requests yet'}>
          <p>
            Once your app has answered some, this page shows its slowest routes and those with the most SQL.
          </p>
        </Empty>
      )}
      {!!summary?.count && <Figures summary={summary} />}
    </>
  )
}
