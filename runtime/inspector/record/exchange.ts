import type { IncomingHttpHeaders } from 'node:http'
import type { Scope } from '../../request/scope'
import type { RecordSettings } from '../options'
import type { Recording } from '../recording'
import type { FinishedQueries } from '../sql/finish'
import { type CapturedBody, emptyBody } from './captured-body'
import { keptQueries } from './choose'
import { nextId } from './ids'
import { originOf } from './target'
import { closeRequestBody, watchRequest } from './watch-request'
import { watchResponse } from './watch-response'

/** A recording, with what only the recorder needs of it. */
export interface Exchange extends Recording {
  readonly scope: Scope
  readonly startedAt: number
  /** These three as they arrived: an app may rewrite them. */
  readonly method: string
  readonly origin: string
  readonly requestHeaders: IncomingHttpHeaders
  readonly requestBody: CapturedBody
  readonly responseBody: CapturedBody
  /** `performance.now()` when the response closed. The next three are set with it. */
  end: number | undefined
  route: string | null
  status: number | null
  aborted: boolean
  /** These are filled in off the request's path. */
  sql: FinishedQueries | undefined
  profileModel: unknown
  deferredMs: number
}

/** Starts to watch a request. `base` is the path of the inspector's UI. */
export function openExchange(
  scope: Scope,
  settings: RecordSettings,
  base: string,
  ending: () => void,
): Exchange {
  const start = performance.now()
  const startedAt = Date.now()
  const { req, res } = scope
  const exchange: Exchange = {
    id: nextId(startedAt),
    start,
    open: true,
    queries: [],
    maxQueries: settings.maxQueries,
    omittedQueries: 0,
    omittedQueryMs: 0,

    blocks: [],
    omittedBlocks: 0,
    outgoing: [],
    omittedOutgoing: 0,
    overheadMs: 0,
    summary: () => ({
      url: `${base}/requests/${exchange.id}`,
      durationMs: (exchange.end ?? performance.now()) - start,
      queryCount: keptQueries(exchange, settings).length + exchange.omittedQueries,
    }),
    scope,
    startedAt,
    method: req.method ?? 'GET',
    origin: originOf(req),
    requestHeaders: { ...req.headers },
    requestBody: emptyBody(settings.maxRequestBody),
    responseBody: emptyBody(settings.maxResponseBody),
    end: undefined,
    route: null,
    status: null,
    aborted: false,
    sql: undefined,
    profileModel: undefined,
    deferredMs: 0,
  }
  watchRequest(req, exchange.requestBody, exchange)
  watchResponse(res, exchange.responseBody, exchange, ending)
  return exchange
}

/** The client may hold the whole response, which is so before `end` once the declared length is written. */
export const isAnswered = ({ scope: { res }, responseBody }: Exchange): boolean =>
  res.writableEnded || (res.headersSent && responseBody.size >= Number(res.getHeader('content-length')))

/** Notes how the request ended. */
export function closeExchange(exchange: Exchange): void {
  const { scope } = exchange
  const { req, res } = scope
  exchange.end = performance.now()
  // A socket that failed under an ended response did not take all of it.
  exchange.aborted = !isAnswered(exchange) || Boolean(req.socket?.errored)
  exchange.status = res.headersSent ? res.statusCode : null
  exchange.route = scope.framework.route(scope) ?? null
  closeRequestBody(req, exchange.requestBody)
}
