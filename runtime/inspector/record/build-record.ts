import { reportError } from '../../request/report'
import type { Message, RequestRecord } from '../model'
import { type DecodedBody, decodeBody } from './decode-body'
import type { Exchange } from './exchange'
import type { HeaderMap } from './headers'
import { blockRecords, outgoingRecords, rounded } from './spans'
import { originForm, pathOf } from './target'

/** A copy with every value as text, which masking may change. */
function headerText(headers: Record<string, unknown>): HeaderMap {
  const map: HeaderMap = {}
  for (const name in headers) {
    const value = headers[name]
    if (value !== undefined) map[name] = Array.isArray(value) ? value.map(String) : String(value)
  }
  return map
}

const message = (headers: Record<string, unknown>, { body, bodyInfo }: DecodedBody): Message => ({
  headers: headerText(headers),
  body,
  bodyInfo,
})

function responseBody({ scope, method, status, responseBody: captured }: Exchange): DecodedBody {
  if (scope.replaced) {
    const note = 'dumpdie changed this response, and what it showed is not masked.'
    return { body: null, bodyInfo: { kind: 'withheld', size: captured.size, note } }
  }
  // Node drops whatever the app writes to these.
  const hasNone = method === 'HEAD' || status === 204 || status === 304
  return hasNone ? { body: null, bodyInfo: { kind: 'empty', size: 0 } } : decodeBody(captured)
}

/** The record of a closed exchange, not yet masked. Its `query` is read from the URL once that is masked. */
export function buildRecord(exchange: Exchange): RequestRecord {
  const { scope, sql } = exchange
  const target = originForm(scope.url)
  const queries = sql?.queries ?? []
  const queryGroups = sql?.queryGroups ?? []
  const queryCount = sql ? queries.length + exchange.omittedQueries : exchange.summary().queryCount
  const record: RequestRecord = {
    id: exchange.id,
    startedAt: exchange.startedAt,
    method: exchange.method,
    path: pathOf(target),
    route: exchange.route,
    status: exchange.status,
    durationMs: rounded((exchange.end as number) - exchange.start),
    queryCount,
    queryMs: rounded(queries.reduce((sum, query) => sum + query.durationMs, exchange.omittedQueryMs)),
    aborted: exchange.aborted,
    hasError: scope.error !== undefined,
    hasNPlusOne: queryGroups.some((group) => group.nPlusOne),
    dumpCount: scope.dumps.length + scope.droppedDumps,
    url: exchange.origin + (target[0] === '/' ? target : `/${target}`),
    query: {},
    request: message(exchange.requestHeaders, decodeBody(exchange.requestBody)),
    response: message(scope.res.getHeaders(), responseBody(exchange)),
    error: scope.error ? reportError(scope.error.value) : null,
    queries,
    queryGroups,
    blocks: exchange.blocks.length ? blockRecords(exchange, queries) : [],
    outgoing: outgoingRecords(exchange),
    dumps: scope.dumps,
    omitted: {
      queries: queryCount - queries.length,
      blocks: exchange.omittedBlocks,
      outgoing: exchange.omittedOutgoing,
      dumps: scope.droppedDumps,
    },
    overhead: { inlineMs: rounded(exchange.overheadMs), deferredMs: 0 },
  }
  if (exchange.profileModel) record.profile = exchange.profileModel
  return record
}

/** The parsed body, where the record holds only a part of it: the rest may have secrets that the SQL repeats. */
export function unseenInput({ scope, requestBody }: Exchange): unknown {
  const isPartial = requestBody.cut || requestBody.multipart?.isCut()
  return isPartial ? (scope.framework.request(scope) as { body?: unknown }).body : undefined
}
