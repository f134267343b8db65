import type { IncomingMessage } from 'node:http'

/**
 * Whether a browser sent the request for a page of another origin, another port of localhost included.
 * A client that sends neither header is no browser, and cannot be made to act for a stranger.
 */
export function isCrossSite({ headers }: Pick<IncomingMessage, 'headers'>): boolean {
  // The browser's own verdict also holds behind a proxy that rewrites Host.
  const site = headers['sec-fetch-site']
  if (site !== undefined) return site !== 'same-origin' && site !== 'none'
  const { origin } = headers
  if (origin === undefined) return false
  const host = String(headers.host ?? headers[':authority']).toLowerCase()
  return !URL.canParse(origin) || new URL(origin).host !== host
}
