import { reportError } from '../../request/report'
import { type DecodedBody, decodeBody } from './decode-body'
import type { Details, Draft, MessageDraft } from './draft'
import type { Exchange } from './exchange'
import { blockRecords, outgoingRecords, rounded } from './spans'
import { originForm } from './target'

function message(headers: Record<string, unknown>, { body, bodyInfo }: DecodedBody): MessageDraft {
  const list: MessageDraft[0] = []
  for (const name in headers) {
    const value = headers[name]
    if (value !== undefined) list.push(name, Array.isArray(value) ? value.map(String) : String(value))
  }
  return [list, body, bodyInfo]
}

function responseBody({ scope, method, status, responseBody: captured }: Exchange): DecodedBody {
  if (scope.replaced) {
    const note = 'dumpdie changed this response, and what it showed is not masked.'
    return { body: null, bodyInfo: { kind: 'withheld', size: captured.size, note } }
  }
  // Node drops whatever the app writes to these.
  const hasNone = method === 'HEAD' || status === 204 || status === 304
  return hasNone ? { body: null, bodyInfo: { kind: 'empty', size: 0 } } : decodeBody(captured)
}

const isEventful = ({ scope, queries, omittedQueries, blocks, outgoing }: Exchange): boolean =>
  scope.error !== undefined ||
  scope.dumps.length + scope.droppedDumps + queries.length + omittedQueries + blocks.length + outgoing.length > 0

function details(exchange: Exchange): Details {
  const { scope, sql } = exchange
  const queries = sql?.queries ?? []
  return {
    error: scope.error ? reportError(scope.error.value) : null,
    queries,
    queryGroups: sql?.queryGroups ?? [],
    queryMs: rounded(queries.reduce((sum, query) => sum + query.durationMs, exchange.omittedQueryMs)),
    blocks: blockRecords(exchange, queries),
    outgoing: outgoingRecords(exchange),
    dumps: scope.dumps,
    omitted: {
      queries: sql ? exchange.omittedQueries : exchange.summary().queryCount,
      blocks: exchange.omittedBlocks,
      outgoing: exchange.omittedOutgoing,
      dumps: scope.droppedDumps,
    },
  }
}

/** All that is kept of a closed exchange. `start` is when the work on it began. */
export const buildDraft = (exchange: Exchange, start: number): Draft => [
  message(exchange.requestHeaders, decodeBody(exchange.requestBody)),
  message(exchange.scope.res.getHeaders(), responseBody(exchange)),
  isEventful(exchange) ? details(exchange) : undefined,
  exchange.id,
  exchange.startedAt,
  exchange.method,
  exchange.origin,
  originForm(exchange.scope.url),
  exchange.route,
  exchange.status,
  rounded((exchange.end as number) - exchange.start),
  exchange.aborted,
  rounded(exchange.overheadMs),
  exchange.deferredMs + performance.now() - start,
]

/** The parsed body, where the record holds only a part of it: the rest may have secrets that the SQL repeats. */
export function unseenInput({ scope, requestBody }: Exchange): unknown {
  const isPartial = requestBody.cut || requestBody.multipart?.isCut()
  return isPartial ? (scope.framework.request(scope) as { body?: unknown }).body : undefined
}
