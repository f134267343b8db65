import type { ServerResponse } from 'node:http'
import { reportError } from '../../request/report'
import { type DecodedBody, decodeBody } from './decode-body'
import type { Details, Draft, Head, MessageHead } from './draft'
import type { Exchange } from './exchange'
import { blockRecords, micros, outgoingRecords, rounded } from './spans'
import { originForm } from './target'

type HeaderList = MessageHead[0]

function addHeader(list: HeaderList, name: string, value: unknown): void {
  if (typeof value === 'string') list.push(name, value)
  else if (value !== undefined) list.push(name, Array.isArray(value) ? value.map(String) : String(value))
}

function requestHeaders({ requestHeaders: headers }: Exchange): HeaderList {
  const list: HeaderList = []
  for (const name in headers) addHeader(list, name, headers[name])
  return list
}

function responseHeaders(res: ServerResponse): HeaderList {
  const list: HeaderList = []
  for (const name of res.getHeaderNames()) addHeader(list, name, res.getHeader(name))
  return list
}

function messageHead(headers: HeaderList, { bodyInfo }: DecodedBody): MessageHead {
  const { kind, size, cut, note, parts } = bodyInfo
  return [headers, kind, size, cut || note || parts ? bodyInfo : null]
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
  scope.dumps.length +
    scope.droppedDumps +
    queries.length +
    omittedQueries +
    blocks.length +
    outgoing.length >
    0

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
      queries: exchange.queries.length + exchange.omittedQueries - queries.length,
      blocks: exchange.omittedBlocks,
      outgoing: exchange.omittedOutgoing,
      dumps: scope.droppedDumps,
    },
  }
}

/** All that is kept of a closed exchange. `start` is when the work on it began. */
export function buildDraft(exchange: Exchange, start: number): Draft {
  const request = decodeBody(exchange.requestBody)
  const response = responseBody(exchange)
  const happened = isEventful(exchange) ? details(exchange) : null
  const head: Head = [
    messageHead(requestHeaders(exchange), request),
    messageHead(responseHeaders(exchange.scope.res), response),
    exchange.id,
    exchange.startedAt,
    exchange.method,
    exchange.origin,
    originForm(exchange.scope.url),
    exchange.route,
    exchange.status,
    exchange.aborted,
    micros((exchange.end as number) - exchange.start),
    micros(exchange.overheadMs),
    micros(exchange.deferredMs + performance.now() - start),
  ]
  return [head, request.body, response.body, happened]
}

/** The parsed body, where the record holds only a part of it: the rest may have secrets that the SQL repeats. */
export function unseenInput({ scope, requestBody }: Exchange): unknown {
  const isPartial = requestBody.cut || requestBody.multipart?.isCut()
  return isPartial ? (scope.framework.request(scope) as { body?: unknown }).body : undefined
}
