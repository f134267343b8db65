import type { RenderedDocument } from '../../render/document'
import { renderPlace } from '../../render/editor'
import { escapeHtml } from '../../render/escape'
import { placeOf } from '../functions'
import type { Profile } from '../model'
import type { Sort, Table } from '../rows'
import { type FunctionStats, totalMs } from '../stats'
import { script, style } from './browser/table.bundle'
import { type Column, captionOf, cellText, columnsOf, tableNotes } from './columns'
import { SHARED_MARK } from './figures'
import { type PageParts, renderShell } from './shell'

const BARRED = new Set(['selfMs', 'cumulativeMs'])

function heading(title: string, meaning: string, numeric: boolean, sorted: boolean): string {
  const order = sorted ? ` aria-sort="${numeric ? 'descending' : 'ascending'}"` : ''
  const button = `<button type="button" title="${meaning}">${title}</button>`
  return `<th scope="col"${numeric ? ' class="figure"' : ''}${order}>${button}</th>`
}

function figureCell(column: Column, row: FunctionStats, total: number): string {
  const value = column.value(row)
  const text = cellText(column, row).replace(
    SHARED_MARK,
    `<abbr title="May include the calls of other requests">${SHARED_MARK}</abbr>`,
  )
  const share = BARRED.has(column.key) && total ? ` data-share="${((value ?? 0) / total).toFixed(3)}"` : ''
  return `<td class="figure${value ? '' : ' none'}" data-value="${value ?? -1}"${share}>${text}</td>`
}

export function renderTablePage(profile: Profile, table: Table, parts: PageParts): RenderedDocument {
  const columns = columnsOf(profile)
  const total = totalMs(profile)
  const sortedBy = (...sorts: (Sort | undefined)[]): boolean => sorts.includes(table.sort)
  const headings = [
    heading('function', 'Function', false, sortedBy('name', 'nfl')),
    ...columns.map(({ title, meaning, sort }) => heading(title, meaning, true, sortedBy(sort))),
    heading('file:line', 'Where it is defined', false, sortedBy('file', 'module', 'stdname')),
  ]
  const rows = table.rows.map((row) => {
    const place = row.line
      ? renderPlace(row.file, { ...row, file: row.path }, parts.page)
      : escapeHtml(placeOf(row))
    const figures = columns.map((column) => figureCell(column, row, total)).join('')
    return `<tr class="${escapeHtml(row.kind)}"><th scope="row">${escapeHtml(row.name)}</th>${figures}<td>${place}</td></tr>`
  })
  const body =
    `<div class="card"><div class="tools"><p id="caption" role="status">${escapeHtml(captionOf(table))}</p>` +
    '<label><input type="checkbox" id="app-only"> Only the app’s code</label>' +
    '<input type="search" id="filter" placeholder="Filter by name or file" aria-label="Filter by name or file"></div>' +
    '<div class="scroll" tabindex="0" role="region" aria-label="Functions"><table>' +
    `<thead><tr>${headings.join('')}</tr></thead><tbody>${rows.join('')}</tbody></table></div></div>`
  const content = {
    view: 'table',
    body,
    notes: tableNotes(profile, table),
    assets: { script, style },
  } as const
  return renderShell(profile, content, parts)
}
