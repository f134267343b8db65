import type { IncomingMessage } from 'node:http'
import type { TLSSocket } from 'node:tls'

const HOST = /^(?:[\w.-]+|\[[\da-f:.]+\])(?::\d{1,5})?$/i

/** The path and query string of a request target, which a proxy's client sends as a whole URL. */
export const originForm = (target: string): string =>
  target[0] === '/' ? target : target.replace(/^[a-z][\w+.-]*:\/\/[^/?#]*\/?/i, '/')

export function pathOf(target: string): string {
  const mark = target.indexOf('?')
  return mark < 0 ? target : target.slice(0, mark)
}

/** The scheme and host that the client asked for; this server's own address where `Host` is not a host. */
export function originOf({ headers, socket }: IncomingMessage): string {
  const scheme = (socket as TLSSocket | undefined)?.encrypted ? 'https://' : 'http://'
  const host = headers.host ?? headers[':authority']
  if (typeof host === 'string' && HOST.test(host)) return scheme + host
  const address = socket?.localAddress ?? 'localhost'
  return `${scheme}${address.includes(':') ? `[${address}]` : address}:${socket?.localPort ?? 80}`
}
