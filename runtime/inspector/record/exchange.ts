import type { IncomingHttpHeaders } from 'node:http'
import type { Scope } from '../../request/scope'
import type { RecordSettings } from '../options'
import type { Recording } from '../recording'
import type { FinishedQueries } from '../sql/finish'
import { type CapturedBody, emptyBody } from './captured-body'
import { isIgnoredQuery } from './choose'
import { nextId } from './ids'
import { originOf } from './target'
import { closeRequestBody, watchRequest } from './watch-request'
import { watchResponse } from './watch-response'

/**
 * A recording, with what only the recorder needs of it. It is a class for the collector's sake: V8 would move an
 * object literal that often survives to the old generation, where each would keep its whole request alive.
 */
export class Exchange implements Recording {
  readonly start: number = performance.now()
  readonly startedAt: number = Date.now()
  readonly id: string = nextId(this.startedAt)
  open = true
  readonly queries: Recording['queries'] = []
  readonly maxQueries: number
  omittedQueries = 0
  omittedQueryMs = 0
  readonly blocks: Recording['blocks'] = []
  omittedBlocks = 0
  readonly outgoing: Recording['outgoing'] = []
  omittedOutgoing = 0
  overheadMs = 0
  profile: Recording['profile']
  /** These three as they arrived: an app may rewrite them. */
  readonly method: string
  readonly origin: string
  readonly requestHeaders: IncomingHttpHeaders
  readonly requestBody: CapturedBody
  readonly responseBody: CapturedBody
  /** Its place in the recorder's list of running requests; -1 when it is not there. */
  slot = -1
  /** `performance.now()` when the response closed. The next three are set with it. */
  end: number | undefined
  route: string | null = null
  status: number | null = null
  aborted = false
  /** These are filled in off the request's path. */
  sql: FinishedQueries | undefined
  profileModel: unknown
  deferredMs = 0

  /** `base` is the path of the inspector's UI. */
  constructor(
    readonly scope: Scope,
    private readonly settings: RecordSettings,
    private readonly base: string,
  ) {
    const { req } = scope
    this.maxQueries = settings.maxQueries
    this.method = req.method ?? 'GET'
    this.origin = originOf(req)
    this.requestHeaders = { ...req.headers }
    this.requestBody = emptyBody(settings.maxRequestBody)
    this.responseBody = emptyBody(settings.maxResponseBody)
  }

  ignores(sql: string): boolean {
    return isIgnoredQuery(sql, this.settings)
  }

  summary(): ReturnType<Recording['summary']> {
    return {
      url: `${this.base}/requests/${this.id}`,
      durationMs: (this.end ?? performance.now()) - this.start,
      queryCount: this.queries.length + this.omittedQueries,
    }
  }
}

/** Starts to watch a request. `ending` is told before the last bytes of its response leave. */
export function openExchange(
  scope: Scope,
  settings: RecordSettings,
  base: string,
  ending: () => void,
): Exchange {
  const exchange = new Exchange(scope, settings, base)
  watchRequest(scope.req, exchange.requestBody, exchange)
  watchResponse(scope.res, exchange.responseBody, exchange, ending)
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
