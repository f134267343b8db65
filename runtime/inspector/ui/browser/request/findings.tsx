// What went wrong in a request, each with the line that did it.
import type { QueryDetail, QueryGroupDetail, RequestDetail } from '../../../api/types'
import { SqlLine, Text } from '../parts/code'
import { Place } from '../parts/labels'
import { Panel } from '../parts/panel'
import { SourceLines } from '../parts/source'
import { useFirst } from '../parts/table'
import { href, queryPath } from '../router'
import { formatCount, formatMs, isSlowQuery } from '../text/figures'

interface Finding {
  title: string
  about: string
  /** The query that stands for it. */
  index: number
  failed?: true
}

function repetition({ queries }: RequestDetail, group: QueryGroupDetail): Finding {
  const frame = group.nPlusOne?.frame
  const fromLine = group.queries.filter((index) => {
    const first = queries[index]?.stack[0]
    return !frame || (first?.file === frame.file && first.line === frame.line)
  })
  const ms = fromLine.reduce((sum, index) => sum + (queries[index]?.durationMs ?? 0), 0)
  const ran = frame ? 'This line ran the same query' : 'The same query ran'
  return {
    title: 'N+1',
    about: `${ran} ${formatCount(fromLine.length)} times, for ${formatMs(ms)} in all.`,
    index: fromLine[0] ?? 0,
  }
}

function findingsOf(request: RequestDetail): Finding[] {
  const loops = request.queryGroups.filter(({ nPlusOne }) => nPlusOne).sort((a, b) => b.totalMs - a.totalMs)
  const looped = new Set(loops.flatMap(({ queries }) => queries))
  const queries = request.queries.map((query, index) => ({ ...query, index }))
  const failed = queries.flatMap(({ error, index }): Finding[] =>
    error === null ? [] : [{ title: 'Failed query', about: error, index, failed: true }],
  )
  const slow = queries
    .filter(
      ({ durationMs, error, index }) =>
        isSlowQuery(durationMs, request.durationMs) && error === null && !looped.has(index),
    )
    .sort((a, b) => b.durationMs - a.durationMs)
    .map(({ durationMs, unfinished, index }) => ({
      title: 'Slow query',
      about: unfinished
        ? `It had not ended after ${formatMs(durationMs)}.`
        : `It took ${formatMs(durationMs)}.`,
      index,
    }))
  // One failure leads; a loop of them must not bury the rest.
  return [
    ...failed.slice(0, 1),
    ...loops.map((group) => repetition(request, group)),
    ...slow,
    ...failed.slice(1),
  ]
}

function FindingCard({ request, finding }: { request: RequestDetail; finding: Finding }) {
  const { title, about, index, failed } = finding
  const query = request.queries[index] as QueryDetail
  const frame = query.stack[0]
  return (
    <Panel
      title={title}
      about={about}
      class={failed ? 'finding bad' : 'finding warn'}
      tools={frame?.app && <Place at={frame} />}
    >
      <a class="statement" href={href(queryPath(request.id, index))}>
        <SqlLine query={query} />
        <span>Plan and stack</span>
      </a>
      {frame?.app && <SourceLines id={request.id} query={index} frame={0} context={2} />}
    </Panel>
  )
}

/** In the markup of the dump page's error, whose styles it shares. */
function ErrorCard({ error }: { error: NonNullable<RequestDetail['error']> }) {
  return (
    <section class="error">
      <h2>
        <b>{error.name}</b> {error.message}
      </h2>
      {error.frames.length > 0 && (
        <ol class="frames">
          {error.frames.map((frame, index) => (
            <li key={index} class={frame.app ? 'app' : undefined}>
              <span>{frame.name || '(anonymous)'}</span> <Place at={frame} />
            </li>
          ))}
        </ol>
      )}
      {error.stack && (
        <details class="raw">
          <summary>The stack as text</summary>
          <pre>
            <Text text={error.stack} />
          </pre>
        </details>
      )}
    </section>
  )
}

export function Findings({ request }: { request: RequestDetail }) {
  const [findings, more] = useFirst(findingsOf(request), 'findings', 3, 20)
  return (
    <>
      {request.error && <ErrorCard error={request.error} />}
      {findings.map((finding) => (
        <FindingCard key={`${finding.title} ${finding.index}`} request={request} finding={finding} />
      ))}
      {more}
    </>
  )
}
