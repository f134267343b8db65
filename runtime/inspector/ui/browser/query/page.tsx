import './query.css'
import { Fragment } from 'preact'
import { useMemo, useState } from 'preact/hooks'
import type { QueryDetail, RequestDetail } from '../../../api/types'
import { CodeBlock, CopyButton, Pieces, Text } from '../parts/code'
import { type Fact, Facts } from '../parts/labels'
import { Choice, Pairs, Panel } from '../parts/panel'
import { GroupTag, groupHref } from '../request/groups'
import { MaskRemark } from '../request/messages'
import { href, queryPath, requestPath, useTitle } from '../router'
import { counted, formatCount, formatMs } from '../text/figures'
import { jsonPieces } from '../text/pieces'
import { formatSql, sqlPieces } from '../text/sql'
import { Plan } from './plan'
import { Stack } from './stack'

interface Props {
  request: RequestDetail
  query: QueryDetail
  index: number
}

function Statement({ query }: { query: QueryDetail }) {
  const [isRaw, setRaw] = useState(false)
  const pieces = useMemo(() => (isRaw ? sqlPieces : formatSql)(query), [query, isRaw])
  const tools = (
    <>
      <Choice
        choices={[
          [false, 'Formatted'],
          [true, 'As sent'],
        ]}
        value={isRaw}
        onChange={setRaw}
      />
      <CopyButton text={query.sql} what="the SQL" />
    </>
  )
  return (
    <Panel title="SQL" tools={tools} class="sql-text">
      <CodeBlock label="SQL" pieces={pieces} />
    </Panel>
  )
}

function Parameters({ query: { params, dialect } }: { query: QueryDetail }) {
  const label = (key: string): string =>
    Array.isArray(params) ? `${dialect === 'postgres' ? '$' : '#'}${Number(key) + 1}` : key
  const entries = Object.entries(params ?? {})
  return (
    <Panel
      title="Parameters"
      tools={entries.length > 0 && <CopyButton text={JSON.stringify(params)} what="the parameters" />}
    >
      {entries.length > 0 ? (
        <Pairs
          pairs={entries.map(([key, value]) => [
            label(key),
            <Pieces key={key} pieces={jsonPieces(JSON.stringify(value))} />,
          ])}
        />
      ) : (
        <p class="remark">{params ? 'It has none.' : 'They are not recorded, since sqlParams is off.'}</p>
      )}
      <MaskRemark shown={params} />
    </Panel>
  )
}

function factsOf({ request, query }: Props): Fact[] {
  const block = request.blocks[query.block ?? -1]
  const facts: Fact[] = [
    [
      'Time',
      formatMs(query.durationMs),
      query.unfinished ? 'and it had not ended' : `began at ${formatMs(query.startMs)}`,
    ],
    ['Rows', query.rows === null ? 'unknown' : formatCount(query.rows), 'returned or changed'],
    ['Tables', <Text key="tables" text={query.tables.join(', ') || 'none'} />, counted(query.joins, 'join')],
    ['Driver', <Text key="driver" text={query.driver} />, query.dialect],
  ]
  return block
    ? [...facts, ['Block', <Text key="block" text={block.name} />, formatMs(block.durationMs)]]
    : facts
}

function Neighbour({ request, index, title }: Omit<Props, 'query'> & { title: string }) {
  if (!request.queries[index]) return null
  return (
    <a class="button" href={href(queryPath(request.id, index))}>
      {title}
    </a>
  )
}

export function QueryPage(props: Props) {
  const { request, query, index } = props
  const { id, method, path } = request
  const title = `Query ${formatCount(index + 1)} of ${formatCount(request.queries.length)}`
  useTitle(`${title} · ${method} ${path}`)
  return (
    <>
      <a class="back" href={href(requestPath(id))}>
        <Text text={`${method} ${path}`} />
      </a>
      <div class="page-head">
        <h1>{title}</h1>
        <p>
          {request.queryGroups.map(
            (group, at) =>
              group.queries.includes(index) && (
                <a key={at} href={groupHref(request, at)} title="Show the group">
                  <GroupTag group={group} />
                </a>
              ),
          )}
        </p>
        <Neighbour request={request} index={index - 1} title="Previous" />
        <Neighbour request={request} index={index + 1} title="Next" />
      </div>
      <Fragment key={index}>
        <Facts facts={factsOf(props)} />
        {query.error !== null && (
          <p class="notice bad">
            <b>The query failed.</b> {query.error}
          </p>
        )}
        <Statement query={query} />
        <div class="halves unequal">
          <Parameters query={query} />
          <Plan path={queryPath(id, index)} stored={query.plan} />
        </div>
        <Stack id={id} query={index} stack={query.stack} />
      </Fragment>
    </>
  )
}
