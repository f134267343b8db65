// A request on its way to be masked, in the form that crosses to the store's thread at least cost.
import type { BodyInfo, Message, RequestRecord } from '../model'
import { pathOf } from './target'

/** `headers` holds names and values in turn. `whole` is there when a body has more to say than its kind and size. */
export type MessageHead = [
  headers: (string | string[])[],
  kind: BodyInfo['kind'],
  size: number,
  whole: BodyInfo | null,
]

/** What happened between the request and its response. */
export type Details = Pick<
  RequestRecord,
  'error' | 'queries' | 'queryGroups' | 'queryMs' | 'blocks' | 'outgoing' | 'dumps' | 'omitted'
>

/** Times are in microseconds, since whole numbers are quick to write. */
export type Head = [
  request: MessageHead,
  response: MessageHead,
  id: string,
  startedAt: number,
  method: string,
  origin: string,
  target: string,
  route: string | null,
  status: number | null,
  aborted: boolean,
  duration: number,
  inline: number,
  deferred: number,
]

/** `details` is null where nothing happened. */
export type Draft = [
  head: Head,
  requestBody: string | null,
  responseBody: string | null,
  details: Details | null,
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

function messageOf([list, kind, size, whole]: MessageHead, body: string | null): Message {
  const headers: Message['headers'] = {}
  for (let index = 0; index < list.length; index += 2) {
    headers[list[index] as string] = list[index + 1] as string | string[]
  }
  return { headers, body, bodyInfo: whole ?? { kind, size } }
}

/** The record, not yet masked. Its `query` is read from the URL once that is masked. */
export function recordOf([head, requestBody, responseBody, given]: Draft): RequestRecord {
  const [
    request,
    response,
    id,
    startedAt,
    method,
    origin,
    target,
    route,
    status,
    aborted,
    duration,
    inline,
    deferred,
  ] = head
  const { error, queries, queryGroups, queryMs, blocks, outgoing, dumps, omitted } = given ?? noDetails()
  return {
    id,
    startedAt,
    method,
    path: pathOf(target),
    route,
    status,
    durationMs: duration / 1000,
    queryCount: queries.length + omitted.queries,
    queryMs,
    aborted,
    hasError: error !== null,
    hasNPlusOne: queryGroups.some((group) => group.nPlusOne),
    dumpCount: dumps.length + omitted.dumps,
    url: origin + (target[0] === '/' ? target : `/${target}`),
    query: {},
    request: messageOf(request, requestBody),
    response: messageOf(response, responseBody),
    error,
    queries,
    queryGroups,
    blocks,
    outgoing,
    dumps,
    omitted,
    overhead: { inlineMs: inline / 1000, deferredMs: deferred / 1000 },
  }
}
