import type { RenderedDocument } from '../../render/document'
import { editorLink } from '../../render/editor'
import { terminalText } from '../../render/terminal-text'
import { placeOf } from '../functions'
import type { FunctionKind, Profile } from '../model'
import { script, style } from './browser/flame.bundle'
import { formatCalls } from './figures'
import type { FlameData } from './flame-data'
import { type PageParts, renderShell } from './shell'

const legend: Record<FunctionKind, string> = {
  app: 'App',
  package: 'Packages',
  node: 'Node',
  native: 'Native',
  waiting: 'Waiting',
  others: 'Other work',
}

export function renderFlamePage(profile: Profile, parts: PageParts): RenderedDocument {
  const data: FlameData = {
    functions: profile.functions.map((fn) => ({
      name: terminalText(fn.name),
      kind: fn.kind,
      place: terminalText(placeOf(fn)),
      link: editorLink(fn.path, fn.line, fn.column, parts.page),
      calls: formatCalls(fn),
    })),
    nodes: profile.nodes.map(({ fn, parent, selfMs }) => [fn, parent, selfMs]),
  }
  const kinds = new Set<string | undefined>(profile.nodes.map(({ fn }) => profile.functions[fn]?.kind))
  const keys = Object.entries(legend).flatMap(([kind, label]) =>
    kinds.has(kind) ? `<li class="${kind}">${label}</li>` : [],
  )
  const body =
    `<div class="card"><div class="tools"><ul class="legend" aria-label="Colours">${keys.join('')}</ul>` +
    '<p id="matched" role="status"></p><label><input type="checkbox" id="app-only"> Only the app’s code</label>' +
    '<input type="search" id="filter" placeholder="Search by name or file" aria-label="Search by name or file"></div>' +
    '<p id="detail"></p><div id="flame" role="group" aria-label="Flame graph. Arrows move, Enter zooms, Escape goes back."></div></div>' +
    `<script type="application/json" id="data">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>`
  return renderShell(profile, { view: 'flame', body, notes: profile.notes, assets: { script, style } }, parts)
}
