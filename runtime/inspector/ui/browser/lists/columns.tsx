import type { ListedRequest } from '../../../api/types'
import { Duration, Moment, None } from '../parts/labels'
import type { Column } from '../parts/table'
import { formatCount, formatMs, largest } from '../text/figures'

type Timed = Pick<ListedRequest, 'durationMs' | 'queryCount' | 'queryMs' | 'startedAt'>

/** The columns with which both lists end. */
export function timeColumns(items: Timed[]): Column<Timed>[] {
  const most = largest(items.map(({ durationMs }) => durationMs))
  return [
    {
      title: 'Time',
      class: 'figure',
      sort: 'durationMs',
      cell: ({ durationMs, queryMs }) => <Duration ms={durationMs} sqlMs={queryMs} most={most} />,
    },
    {
      title: 'Queries',
      class: 'figure',
      sort: 'queryCount',
      cell: ({ queryCount }) => (queryCount ? formatCount(queryCount) : <None />),
    },
    {
      title: 'SQL time',
      class: 'figure wide',
      sort: 'queryMs',
      cell: ({ queryCount, queryMs }) => (queryCount ? formatMs(queryMs) : <None />),
    },
    {
      title: 'When',
      class: 'figure quiet wide',
      sort: 'startedAt',
      cell: ({ startedAt }) => <Moment at={startedAt} />,
    },
  ]
}
