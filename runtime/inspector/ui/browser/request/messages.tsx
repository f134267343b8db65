import { useMemo } from 'preact/hooks'
import type { RequestDetail } from '../../../api/types'
import { Text } from '../parts/code'
import { Method, Status, Tag } from '../parts/labels'
import { Fields, Panel } from '../parts/panel'
import { formatMs } from '../text/figures'
import { Body } from './body'

type Props = { request: RequestDetail }

// Its module needs Node, so only its type is taken, which keeps the two the same.
const MASK: typeof import('../../../mask/secrets').MASK = '********'

/** Says what the stars mean, where `shown` has any. */
export const MaskRemark = ({ shown }: { shown: unknown }) =>
  useMemo(() => JSON.stringify(shown).includes(MASK), [shown]) && (
    <p class="remark">
      <code>{MASK}</code> stands for a value that was masked before it was stored.
    </p>
  )

export function Messages({ request: { url, query, request, response, status } }: Props) {
  return (
    <div id="http" class="halves">
      <Panel title="Request" about={<Text text={url} />}>
        <Fields title="Query string" fields={query} />
        <Fields title="Headers" fields={request.headers} />
        <Body of="request" message={request} />
        <MaskRemark shown={[query, request]} />
      </Panel>
      <Panel title="Response" about={<Status status={status} />}>
        <Fields title="Headers" fields={response.headers} />
        <Body of="response" message={response} />
        <MaskRemark shown={response} />
      </Panel>
    </div>
  )
}

export const OutgoingCalls = ({ request: { outgoing } }: Props) => (
  <Panel id="outgoing" title="Outgoing calls" about={outgoing.length}>
    {outgoing.map((call, index) => (
      <details key={index} id={`call-${index}`} class="fold" open={location.hash === `#call-${index}`}>
        <summary>
          <Status status={call.status} />
          <span class="fold-title">
            <Method method={call.method} /> <Text text={call.url} />
          </span>
          {call.error !== null && <Tag tone="bad">failed</Tag>}
          {call.unfinished && <Tag tone="plain">unfinished</Tag>}
          <span class="figure">{formatMs(call.durationMs)}</span>
        </summary>
        {call.error && <p class="remark bad">{call.error}</p>}
        <div class="halves">
          <Fields title="Headers sent" fields={call.requestHeaders} />
          <Fields title="Headers received" fields={call.responseHeaders} />
        </div>
      </details>
    ))}
    <MaskRemark shown={outgoing} />
  </Panel>
)
