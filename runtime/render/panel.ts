import { embed } from './embed'
import type { PageOptions } from './options'
import type { Report } from './report'
import { plural, renderDropped, renderError, renderInspectorLink } from './report-parts'
import { renderDumps } from './tree'

function renderDrawer(report: Report, options: Required<PageOptions>): string {
  const count = report.dumps.length + report.dropped
  if (count === 0 && !report.error) return '<span class="tab">dumpdie</span>'
  const label = [count > 0 && plural(count, 'dump'), report.error && '1 error'].filter(Boolean).join(', ')
  const dumps = count > 0 ? renderDumps(report.dumps, options) : ''
  const sheet = renderError(report, options) + dumps + renderDropped(report)
  return `<details class="drawer" open><summary class="tab">${label}</summary><div class="sheet">${sheet}</div></details>`
}

/** The panel that inline mode adds to the app's page. The markup is ASCII, so it suits the page's charset. */
export function renderPanel(report: Report, options: Required<PageOptions>, nonce?: string): string {
  const body = `<aside class="panel" aria-label="dumpdie">${renderDrawer(report, options)}${renderInspectorLink(report)}</aside>`
  return embed({ tag: 'dumpdie-panel', body, assets: true, nonce }, options)
}
