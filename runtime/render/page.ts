import { STATUS_CODES } from 'node:http'
import { script, style } from './browser/page.bundle'
import { type RenderedDocument, renderDocument } from './document'
import { escapeHtml } from './escape'
import type { PageOptions } from './options'
import type { Report } from './report'
import { plural, renderDropped, renderError, renderInspectorLink } from './report-parts'
import { renderDumps } from './tree'

function outcome({ died, error, response }: Report): string {
  if (response?.unfinished) return 'The app had not finished its response.'
  if (response) {
    const { status, location } = response
    const tone = status >= 400 ? 'failed' : status >= 300 ? 'moved' : 'fine'
    const reason = `${status} ${STATUS_CODES[status] ?? ''}`.trim()
    const target = location === undefined ? '' : ` to ${redirectTarget(location)}`
    return `The app would have sent <b class="status ${tone}">${reason}</b>${target}`
  }
  if (died) return 'Stopped by <code>dd()</code> before the app answered.'
  return error ? 'The app threw before it answered.' : ''
}

/** A link only to a web address: the header may hold whatever a client gave the app. */
function redirectTarget(location: string): string {
  const text = `<code>${escapeHtml(location)}</code>`
  const base = 'http://app.invalid'
  const isWeb = URL.canParse(location, base) && /^https?:$/.test(new URL(location, base).protocol)
  return isWeb ? `<a href="${escapeHtml(location)}" rel="noreferrer">${text}</a>` : text
}

function renderHead(report: Report, call: string): string {
  const { request, dumps, dropped } = report
  const line = request ? `<b>${escapeHtml(request.method)}</b> ${escapeHtml(request.url)}` : 'dumpdie'
  const facts = [plural(dumps.length + dropped, 'dump'), outcome(report)].filter(Boolean)
  return (
    `<header><span class="call${report.died ? ' died' : ''}">${call}()</span><h1>${line}</h1>${renderInspectorLink(report)}` +
    `<p>${facts.map((fact) => `<span>${fact}</span>`).join(' ')}</p></header>`
  )
}

/** The page that a browser gets in the place of the app's response. */
export function renderPage(report: Report, options: Required<PageOptions>): RenderedDocument {
  const { request, dumps } = report
  const call = report.died ? 'dd' : 'dump'
  const main = renderError(report, options) + renderDumps(dumps, options) + renderDropped(report)
  return renderDocument(
    {
      title: request ? `${call}() · ${request.method} ${request.url}` : `${call}()`,
      body: `${renderHead(report, call)}<main>${main}</main>`,
      style,
      script,
    },
    options,
  )
}
