import { channel } from 'node:diagnostics_channel'
import type { ClientRequest, IncomingMessage } from 'node:http'
import { shared } from '../../shared'
import { warn } from '../../warn'
import { currentBlock, currentRecording, MAX_SPANS, type RawCall } from '../recording'
import { errorText } from './error-text'

interface UndiciRequest {
  method: string
  origin: string | URL
  path: string
  headers: unknown
}

/**
 * Later events come in the context of whoever opened the socket, so the request object leads to the call.
 * Null marks a request that was made outside any recording.
 */
const calls = new WeakMap<object, RawCall | null>()

function begin(request: object, method: string, url: string, requestHeaders: unknown): RawCall | undefined {
  const recording = currentRecording()
  calls.set(request, null)
  if (!recording) return undefined
  if (recording.outgoing.length >= MAX_SPANS) {
    recording.omittedOutgoing++
    return undefined
  }
  const call: RawCall = {
    method,
    url,
    requestHeaders,
    status: null,
    responseHeaders: undefined,
    start: performance.now(),
    end: undefined,
    error: null,
    block: currentBlock(),
  }
  calls.set(request, call)
  recording.outgoing.push(call)
  return call
}

/** A call whose body nobody reads never completes, so each step counts as its end until the next. */
function advance(request: object, news: Partial<RawCall> = {}): void {
  const call = calls.get(request)
  if (call && call.error === null) Object.assign(call, news, { end: performance.now() })
}

function urlOf(request: ClientRequest): string {
  if (request.path[0] !== '/') return request.path
  // The port is kept only in the Host header, which may also name another host.
  const header = String(request.getHeader('host'))
  return `${request.protocol}//${header.includes(request.host) ? header : request.host}${request.path}`
}

function beginHttp({ request }: { request: ClientRequest }): void {
  if (!calls.has(request)) begin(request, request.method, urlOf(request), undefined)
  const call = calls.get(request)
  if (call) call.requestHeaders = request.getHeaders()
}

function answeredHttp({ request, response }: { request: ClientRequest; response: IncomingMessage }): void {
  if (!calls.get(request)) return
  advance(request, { status: response.statusCode, responseHeaders: response.rawHeaders })
  request.once('close', () => advance(request, response.complete ? {} : { error: 'aborted' }))
}

const failed = ({ request, error }: { request: object; error: unknown }): void =>
  advance(request, { error: errorText(error) })

const listeners: Record<string, (message: never) => unknown> = {
  // Node 20 has no `created`; its `start` comes when the request has been written.
  'http.client.request.created': beginHttp,
  'http.client.request.start': beginHttp,
  'http.client.response.finish': answeredHttp,
  'http.client.request.error': failed,
  'undici:request:create': ({ request }: { request: UndiciRequest }) =>
    begin(
      request,
      request.method,
      request.origin.toString().replace(/\/$/, '') + request.path,
      request.headers,
    ),
  'undici:request:headers': (message: {
    request: object
    response: { statusCode: number; headers: unknown }
  }) =>
    advance(message.request, {
      status: message.response.statusCode,
      responseHeaders: message.response.headers,
    }),
  'undici:request:trailers': ({ request }: { request: object }) => advance(request),
  'undici:request:error': failed,
}

/** Records the `fetch` and `http(s)` calls of recorded requests. It subscribes once a process. */
export function watchOutgoing(): void {
  shared('outgoing channels', () =>
    Object.entries(listeners).map(([name, listener]) => {
      const source = channel(name)
      // What a subscriber throws becomes an uncaught exception.
      source.subscribe((message) => {
        try {
          listener(message as never)
        } catch (error) {
          warn('an outgoing call could not be recorded', error)
        }
      })
      return source
    }),
  )
}
