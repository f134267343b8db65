import { useMemo } from 'preact/hooks'
import type { QueryDetail, RequestDetail } from '../../../api/types'
import { SqlLine, Text } from '../parts/code'
import { Duration, None, Place, Tag } from '../parts/labels'
import { Panel } from '../parts/panel'
import { type Column, sorted, Table, useFirst } from '../parts/table'
import { currentParams, href, hrefWith, navigate, queryPath } from '../router'
import { counted, formatCount, formatMs, largest } from '../text/figures'
import { GroupTag, groupIndices } from './groups'

type Props = { request: RequestDetail }
type Row = QueryDetail & { index: number }

const MAX_PARAMS_TEXT = 80

function paramsLine({ params }: QueryDetail): string {
  if (!params || Object.keys(params).length === 0) return ''
  const text = JSON.stringify(params)
  return text.length > MAX_PARAMS_TEXT ? `${text.slice(0, MAX_PARAMS_TEXT)}…` : text
}

function columnsOf(request: RequestDetail): Column<Row>[] {
  const most = largest(request.queries.map(({ durationMs }) => durationMs))
  const groups = groupIndices(request)
  const statement = (row: Row) => {
    const group = request.queryGroups[groups.get(row.index) ?? -1]
    return (
      <div class="titled">
        <a class="row-link" href={href(queryPath(request.id, row.index))}>
          <SqlLine query={row} />
        </a>
        <span class="quiet">
          <Text text={paramsLine(row)} />
        </span>
        {group && <Tag tone={group.nPlusOne ? 'warn' : 'plain'}>{group.nPlusOne ? 'N+1' : group.kind}</Tag>}
        {row.error !== null && <Tag tone="bad">failed</Tag>}
        {row.unfinished && <Tag tone="plain">unfinished</Tag>}
      </div>
    )
  }
  return [
    {
      title: 'No.',
      class: 'figure quiet',
      sort: 'start',
      ascends: true,
      value: ({ index }) => index,
      cell: ({ index }) => index + 1,
    },
    {
      title: 'Query',
      class: 'main',
      sort: 'sql',
      ascends: true,
      value: ({ sql }) => sql.trim(),
      cell: statement,
    },
    {
      title: 'Line',
      class: 'wide',
      sort: 'line',
      ascends: true,
      value: ({ stack: [frame] }) => `${frame?.shortFile} ${String(frame?.line).padStart(9)}`,
      cell: ({ stack: [frame] }) => <div class="clipped">{frame ? <Place at={frame} /> : <None />}</div>,
    },
    {
      title: 'Tables',
      class: 'widest quiet',
      sort: 'tables',
      ascends: true,
      value: ({ tables }) => tables.join(),
      cell: ({ tables }) => <div class="clipped short">{tables.join(', ') || <None />}</div>,
    },
    {
      title: 'Joins',
      class: 'figure widest',
      sort: 'joins',
      value: ({ joins }) => joins,
      cell: ({ joins }) => joins || <None />,
    },
    {
      title: 'Rows',
      class: 'figure wide',
      sort: 'rows',
      value: ({ rows }) => rows ?? -1,
      cell: ({ rows }) => (rows === null ? <None /> : formatCount(rows)),
    },
    {
      title: 'Time',
      class: 'figure',
      sort: 'durationMs',
      value: ({ durationMs }) => durationMs,
      cell: ({ durationMs }) => <Duration ms={durationMs} sqlMs={durationMs} most={most} />,
    },
  ]
}

/** The groups of repeated queries, each a switch that narrows the table to it. */
function Groups({ request, chosen }: Props & { chosen: number }) {
  const ranked = request.queryGroups
    .map((group, index) => ({ group, index }))
    .sort(
      (a, b) =>
        Number(!a.group.nPlusOne) - Number(!b.group.nPlusOne) ||
        b.group.queries.length - a.group.queries.length,
    )
  const [groups, more] = useFirst(ranked, 'groups', 5)
  if (groups.length === 0) return null
  return (
    <div class="repeats">
      {groups.map(({ group, index }) => {
        const first = request.queries[group.queries[0] ?? 0] as QueryDetail
        const frame = group.nPlusOne?.frame
        return (
          <div key={index}>
            <button
              type="button"
              aria-pressed={index === chosen}
              onClick={() => navigate(hrefWith({ group: index === chosen ? null : index }))}
            >
              <GroupTag group={group} />
              <span>
                <SqlLine query={first} />{' '}
                {group.kind === 'duplicate' && (
                  <span class="quiet">
                    <Text text={paramsLine(first)} />
                  </span>
                )}
              </span>
            </button>
            {frame && <Place at={frame} />}
            <span class="figure">{formatMs(group.totalMs)}</span>
          </div>
        )
      })}
      {more}
    </div>
  )
}

export function SqlPanel({ request }: Props) {
  const columns = useMemo(() => columnsOf(request), [request])
  const all = useMemo(() => request.queries.map((query, index) => ({ ...query, index })), [request])
  const chosen = Number(currentParams().get('group') || -1)
  const members = request.queryGroups[chosen]?.queries.map((index) => all[index] as Row)
  const [rows, more] = useFirst(sorted(members ?? all, columns, 'start'), 'queries', 25)
  const about = members
    ? `${formatCount(members.length)} of ${formatCount(all.length)} queries`
    : `${counted(request.queryCount, 'query', 'queries')} in ${formatMs(request.queryMs)}`
  return (
    <Panel
      id="sql"
      title="SQL"
      about={about}
      tools={members && <a href={hrefWith({ group: null })}>Show every query</a>}
    >
      <Groups request={request} chosen={chosen} />
      <Table label="Queries" columns={columns} rows={rows} defaultSort="start" keyOf={({ index }) => index} />
      {more}
    </Panel>
  )
}
