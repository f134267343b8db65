import type { Dump } from '../dump/model'
import { renderPlace } from './editor'
import { highlightExpression } from './expression'
import type { PageOptions } from './options'
import { renderTree } from './rows'

function renderOne(dump: Dump, options: Required<PageOptions>): string {
  const { name, file, snapshot } = dump
  const title = name === null ? '' : `<h2><code>${highlightExpression(name)}</code></h2>`
  const place = options.showLocations && file !== null ? renderPlace(file, dump, options) : ''
  const head = title || place ? `<div class="dump-head">${title} ${place}</div>` : ''
  return `<div class="dump">${head}${renderTree(snapshot.root, name, options)}</div>`
}

/**
 * Dumps as markup, which browser/tree.css styles and `mountDumps` of browser/tree.ts brings to life. It is
 * readable with neither.
 */
export function renderDumps(dumps: readonly Dump[], options: Required<PageOptions>): string {
  let html = options.showToolbar ? '<div class="dumps" data-toolbar>' : '<div class="dumps">'
  for (const dump of dumps) html += renderOne(dump, options)
  return `${html}</div>`
}
