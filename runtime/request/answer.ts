import { type ServerResponse, STATUS_CODES } from 'node:http'
import type { Reply, Scope } from './scope'

/** Headers that describe the app's body, or would lead the client or a proxy away from ours. */
const STALE =
  /^(content-.+|etag|last-modified|location|refresh|link|transfer-encoding|trailer|accept-ranges|(repr-)?digest|expires|age|pragma|(.+-)?cache-control|surrogate-.+|www-authenticate|x-sendfile|x-accel-.+|hx-.+)$/

export type Output = Pick<ServerResponse, 'writeHead' | 'end'>

/** Sends a reply through `output`'s methods. The app's cookies and CORS headers stay. */
export function send(scope: Scope, { status, headers, body }: Reply, output: Output): void {
  const { req, res } = scope
  const bytes = typeof body === 'string' ? Buffer.from(body) : body
  for (const name of res.getHeaderNames()) if (STALE.test(name)) res.removeHeader(name)
  res.setHeader('cache-control', 'no-store')
  res.setHeader('x-content-type-options', 'nosniff')
  for (const [name, value] of Object.entries(headers)) res.setHeader(name, value)
  res.setHeader('content-length', bytes.byteLength)
  if (req.httpVersionMajor < 2) res.statusMessage = STATUS_CODES[status] ?? ''
  res.statusCode = status
  Reflect.apply(output.writeHead, res, [status])
  Reflect.apply(output.end, res, req.method === 'HEAD' ? [] : [bytes])
}

/** Answers a request that is meant for us, and that the app has not seen. */
export function answer(scope: Scope, reply: Reply): void {
  const { res } = scope
  scope.framework.takeOver(scope)
  if (res.headersSent || res.destroyed) return
  // The app's CORS policy would let other sites read the inspector through the developer's browser.
  for (const name of res.getHeaderNames()) if (name.startsWith('access-control-')) res.removeHeader(name)
  send(scope, reply, res)
}
