import type { IncomingMessage } from 'node:http'
import { renderDocument } from '../../render/document'
import type { PageOptions } from '../../render/options'
import { preferredFormat } from '../../request/accept'
import type { Reply } from '../../request/scope'
import { pageAt } from './pages'

const SELF = "'self'"
const allow = { 'connect-src': SELF, 'frame-src': SELF, 'img-src': `${SELF} data:`, 'frame-ancestors': SELF }

/** The UI's one document, or undefined where the request is for the API to answer. */
export function uiReply(req: IncomingMessage, path: string, page: Required<PageOptions>): Reply | undefined {
  if ((req.method !== 'GET' && req.method !== 'HEAD') || /^\/api(\/|$)/.test(path)) return undefined
  const known = pageAt(path)
  if (!known && preferredFormat(req) !== 'html') return undefined
  const { script, style } = require('./browser/app.bundle') as typeof import('./browser/app.bundle')
  // The browser finds the inspector's path by counting back from its own address, which a proxy may have prefixed.
  const body =
    `<div id="app" data-depth="${path.split('/').length - 1}"></div>` +
    '<noscript><p class="notice">The inspector needs JavaScript. Its data is also served as JSON, below <code>/api</code>.</p></noscript>'
  const { html, csp } = renderDocument({ title: 'dumpdie', body, style, script, allow }, page)
  return {
    status: known ? 200 : 404,
    headers: { 'content-type': 'text/html; charset=utf-8', 'content-security-policy': csp },
    body: html,
  }
}
