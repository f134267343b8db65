// A request on its way to be masked. Lists cross to the store's thread in a fraction of the time that objects take.
import type { BodyInfo, Message, RequestRecord } from '../model'
import { pathOf } from './target'

/** `headers` holds names and values in turn. */
export type MessageDraft = [headers: (string | string[])[], body: string | null, bodyInfo: BodyInfo]

/** What happened between the request and its response. */
export type Details = Pick<
  RequestRecord,
  'error' | 'queries' | 'queryGroups' | 'queryMs' | 'blocks' | 'outgoing' | 'dumps' | 'omitted'
>

export type Draft = [
  request: MessageDraft,
  response: MessageDraft,
  /** Undefined where nothing happened, and JSON between threads. */
  details: Details | string | undefined,
  id: string,
  startedAt: number,
  method: string,
  origin: string,
  target: string,
  route: string | null,
  status: number | null,
  durationMs: number,
  aborted: boolean,
  inlineMs: number,
  deferredMs: number,
]

const noDetails = (): Details => ({
  error: null,
  queries: [],
  queryGroups: [],
  queryMs: 0,
  blocks: [],
  outgoing: [],
  dumps: [],
  omitted: { queries: 0, blocks: 0, outgoing: 0, dumps: 0 },
})

function messageOf([list, body, bodyInfo]: MessageDraft): Message {
  const headers: Message['headers'] = {}
  for (let index = 0; index < list.length; index += 2) {
    headers[list[index] as string] = list[index + 1] as string | string[]
  }
  return { headers, body, bodyInfo }
}

/** The record, not yet masked. Its `query` is read from the URL once that is masked. */
export function recordOf(draft: Draft): RequestRecord {
  const [request, response, given, id, startedAt, method, origin, target, route, status, durationMs, aborted] =
    draft
  const { error, queries, queryGroups, queryMs, blocks, outgoing, dumps, omitted }: Details =
    typeof given === 'string' ? JSON.parse(given) : (given ?? noDetails())
  return {
    id,
    startedAt,
    method,
    path: pathOf(target),
    route,
    status,
    durationMs,
    queryCount: queries.length + omitted.queries,
    queryMs,
    aborted,
    hasError: error !== null,
    hasNPlusOne: queryGroups.some((group) => group.nPlusOne),
    dumpCount: dumps.length + omitted.dumps,
    url: origin + (target[0] === '/' ? target : `/${target}`),
    query: {},
    request: messageOf(request),
    response: messageOf(response),
    error,
    queries,
    queryGroups,
    blocks,
    outgoing,
    dumps,
    omitted,
    overhead: { inlineMs: draft[12], deferredMs: draft[13] },
  }
}
