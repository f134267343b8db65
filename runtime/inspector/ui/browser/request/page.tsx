import './request.css'
import type { ComponentChildren } from 'preact'
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks'
import { mountDumps } from '../../../../render/browser/tree'
import type { RequestDetail } from '../../../api/types'
import { CodeBlock, CopyButton, Text } from '../parts/code'
import { type Fact, Facts, Moment, Status, Tag } from '../parts/labels'
import { Panel } from '../parts/panel'
import { href, scrollToHash, useTitle } from '../router'
import { counted, formatCount, formatMs } from '../text/figures'
import { scriptPieces, shellPieces } from '../text/pieces'
import { Findings } from './findings'
import { Messages, OutgoingCalls } from './messages'
import { Profile } from './profile'
import { SqlPanel } from './sql-table'
import { Timeline } from './timeline'

type Props = { request: RequestDetail }

function Dumps({ request }: Props) {
  const box = useRef<HTMLDivElement>(null)
  useLayoutEffect(() => mountDumps(box.current as HTMLDivElement), [request.dumpsHtml])
  return (
    <section id="dumps" aria-label="Dumps">
      <div ref={box} dangerouslySetInnerHTML={{ __html: request.dumpsHtml }} />
    </section>
  )
}

const Replay = ({ request: { curl, testSnippet } }: Props) => (
  <div id="replay" class="halves">
    <Panel title="Replay with curl" tools={<CopyButton text={curl} what="the curl command" />}>
      <CodeBlock label="curl command" pieces={shellPieces(curl)} />
    </Panel>
    <Panel title="Replay in a test" tools={<CopyButton text={testSnippet} what="the test" />}>
      <CodeBlock label="Test" pieces={scriptPieces(testSnippet)} />
    </Panel>
  </div>
)

interface Section {
  id: string
  title: string
  View(props: Props): ComponentChildren
  /** Of its items; a section with none is left out. */
  count?: number
  shown?: boolean
}

function sectionsOf({ dumps, queries, blocks, outgoing, hasProfile }: RequestDetail): Section[] {
  const all: Section[] = [
    { id: 'dumps', title: 'Dumps', View: Dumps, count: dumps.length },
    {
      id: 'timeline',
      title: 'Timeline',
      View: Timeline,
      shown: queries.length + blocks.length + outgoing.length > 0,
    },
    { id: 'sql', title: 'SQL', View: SqlPanel, count: queries.length },
    { id: 'outgoing', title: 'Outgoing', View: OutgoingCalls, count: outgoing.length },
    { id: 'profile', title: 'Profile', View: Profile, shown: hasProfile },
    { id: 'http', title: 'Headers and bodies', View: Messages },
    { id: 'replay', title: 'Replay', View: Replay },
  ]
  return all.filter(({ count, shown }) => count !== 0 && shown !== false)
}

function factsOf(request: RequestDetail): Fact[] {
  const { durationMs, queryCount, queryMs, overhead, route, method } = request
  const repeats = request.queryGroups.reduce(
    (sum, { kind, queries }) => sum + (kind === 'duplicate' ? queries.length - 1 : 0),
    0,
  )
  const hundredths = Math.round((queryMs / durationMs) * 100) || 'under 1'
  const share = queryMs > durationMs ? 'more than the whole request' : `${hundredths}% of the time`
  return [
    [
      'Time',
      formatMs(durationMs),
      <>
        started <Moment at={request.startedAt} />
      </>,
    ],
    ['Queries', formatCount(queryCount), repeats > 0 && counted(repeats, 'duplicate')],
    ['SQL time', formatMs(queryMs), queryMs > 0 && share],
    ["Recorder's cost", formatMs(overhead.inlineMs), `and ${formatMs(overhead.deferredMs)} afterwards`],
    [
      'Route',
      route === null ? 'none' : <Text text={route} />,
      <a key="like" href={href('/', route === null ? { method, path: request.path } : { method, route })}>
        Requests like this
      </a>,
    ],
  ]
}

const OMITTED = {
  queries: ['query', 'queries'],
  blocks: ['block'],
  outgoing: ['outgoing call'],
  dumps: ['dump'],
} as const

function Omissions({ request }: Props) {
  const kinds = Object.keys(OMITTED) as (keyof typeof OMITTED)[]
  const counts = kinds.flatMap((kind) => {
    const [one, many] = OMITTED[kind]
    return request.omitted[kind] ? counted(request.omitted[kind], one, many) : []
  })
  return (
    counts.length > 0 && (
      <p class="notice">Beyond the limits for one request, and not kept: {counts.join(', ')}.</p>
    )
  )
}

export function RequestPage({ request }: Props) {
  const { method, path, url } = request
  useTitle(`${method} ${path}`)
  useEffect(() => void scrollToHash(), [])
  const sections = sectionsOf(request)
  return (
    <>
      <div class="page-head subject">
        <Status status={request.status} />
        <h1>
          <b>{method}</b> <Text text={path} />
          <span class="quiet">
            <Text text={/\?.*/s.exec(url)?.[0] ?? ''} />
          </span>
        </h1>
        {request.aborted && <Tag tone="warn">The connection closed before the response ended</Tag>}
      </div>
      <Facts facts={factsOf(request)} />
      <nav class="sections" aria-label="Sections">
        {sections.map(({ id, title, count }) => (
          <a key={id} href={`#${id}`}>
            {title} {count && <span>{formatCount(count)}</span>}
          </a>
        ))}
      </nav>
      <Omissions request={request} />
      <Findings request={request} />
      {sections.map(({ id, View }) => (
        <View key={id} request={request} />
      ))}
    </>
  )
}
