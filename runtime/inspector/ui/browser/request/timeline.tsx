import './timeline.css'
import type { ComponentChildren } from 'preact'
import { useMemo } from 'preact/hooks'
import type { BlockDetail, OutgoingRecord, QueryDetail, RequestDetail } from '../../../api/types'
import { SqlLine, Text } from '../parts/code'
import { Place, Status, Tag } from '../parts/labels'
import { Panel } from '../parts/panel'
import { useFirst } from '../parts/table'
import { currentParams, href, queryPath } from '../router'
import { counted, formatCount, formatMs, formatTick, largest, percent, roundUp } from '../text/figures'
import { groupHref } from './groups'
import { type Lane, lanesOf, type Span } from './lanes'

const FIRST_LANES = 30
const MAX_DEPTH = 8

const labels: Record<Lane['kind'], (request: RequestDetail, lane: Lane) => ComponentChildren> = {
  query: (request, { index, group, spans }) => (
    <>
      {group !== undefined && <Tag tone="warn">×{formatCount(spans.length)}</Tag>}
      <a
        class="row-link"
        href={group === undefined ? href(queryPath(request.id, index)) : groupHref(request, group)}
      >
        <SqlLine query={request.queries[index] as QueryDetail} />
      </a>
    </>
  ),
  block(request, { index }) {
    const block = request.blocks[index] as BlockDetail
    return (
      <>
        <b title={`${counted(block.queryCount, 'query', 'queries')}, ${formatMs(block.queryMs)} of SQL`}>
          <Text text={block.name} />
        </b>
        <Place at={block} />
      </>
    )
  },
  call(request, { index }) {
    const { method, url, status } = request.outgoing[index] as OutgoingRecord
    return (
      <>
        <a class="row-link" href={`#call-${index}`}>
          <Text text={`${method} ${url.replace(/^https?:\/\//, '')}`} />
        </a>
        <Status status={status} />
      </>
    )
  },
}

const endOf = ({ startMs, durationMs }: Span): number => startMs + durationMs

function LaneRow({
  request,
  lane,
  endMs,
  marked,
}: {
  request: RequestDetail
  lane: Lane
  endMs: number
  marked: boolean
}) {
  const { kind, index, depth, spans } = lane
  const error = spans.find(({ error }) => error !== null)?.error
  return (
    <li
      id={kind === 'block' ? `block-${index}` : undefined}
      class={`lane of-${kind}`}
      aria-current={marked || undefined}
      style={{ '--depth': Math.min(depth, MAX_DEPTH) }}
    >
      <div class="lane-label">
        {labels[kind](request, lane)}
        {spans.some(({ unfinished }) => unfinished) && <Tag tone="plain">unfinished</Tag>}
      </div>
      <div class="track" title={`Began at ${formatMs(spans[0].startMs)}`}>
        {spans.map((span, at) => (
          <span
            key={at}
            class={span.error === null ? undefined : 'bad'}
            style={{
              left: percent(Math.max(span.startMs, 0), endMs),
              width: percent(span.durationMs, endMs),
            }}
          />
        ))}
      </div>
      <span class="figure">{formatMs(spans.reduce((sum, { durationMs }) => sum + durationMs, 0))}</span>
      {error && <p class="lane-error">{error}</p>}
    </li>
  )
}

/** One waterfall of the request's blocks, queries and outgoing calls. */
export function Timeline({ request }: { request: RequestDetail }) {
  const all = useMemo(() => lanesOf(request), [request])
  const wanted = currentParams().get('block')
  const marked = all.findIndex(({ kind, index }) => kind === 'block' && String(index) === wanted)
  const [lanes, more] = useFirst(all, 'rows', Math.max(FIRST_LANES, marked + 5))
  const endMs = largest([request.durationMs, ...all.flatMap(({ spans }) => spans.map(endOf))]) || 1
  const stepMs = roundUp(endMs / 6)
  const ticks = Array.from({ length: Math.ceil((endMs * 0.92) / stepMs) }, (_, index) => index * stepMs)
  const legend = Object.entries({ block: 'block', query: 'query', call: 'outgoing call' }).map(
    ([kind, title]) =>
      all.some((lane) => lane.kind === kind) && (
        <span key={kind} class={`legend of-${kind}`}>
          {title}
        </span>
      ),
  )
  return (
    <Panel id="timeline" title="Timeline" tools={legend}>
      <ol class="waterfall" style={{ '--step': percent(stepMs, endMs) }}>
        <li class="lane axis" aria-hidden="true">
          <div class="track">
            {ticks.map((ms) => (
              <small key={ms} style={{ left: percent(ms, endMs) }}>
                {ms ? formatTick(ms) : 0}
              </small>
            ))}
          </div>
        </li>
        <li class="lane of-request">
          <div class="lane-label">The whole request</div>
          <div class="track">
            <span style={{ width: percent(request.durationMs, endMs) }} />
          </div>
          <span class="figure">{formatMs(request.durationMs)}</span>
        </li>
        {lanes.map((lane, at) => (
          <LaneRow
            key={`${lane.kind} ${lane.index}`}
            request={request}
            lane={lane}
            endMs={endMs}
            marked={at === marked}
          />
        ))}
      </ol>
      {more}
    </Panel>
  )
}
