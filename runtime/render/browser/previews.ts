import { cellOf, isSection, type Row } from './rows'

const MAX_LENGTH = 110
const MAX_VALUE_LENGTH = 32
const BATCH = 250
const SHAPES = new Map(Object.entries({ Object: '{…}', Array: '[…]' }))

function glimpse(row: Row): string {
  const cell = cellOf(row, 'q', 'var', 'code', 'samp', 'cite') ?? cellOf(row, 'em')
  const whole = cell?.textContent ?? ''
  const text = whole.length > MAX_VALUE_LENGTH ? `${whole.slice(0, MAX_VALUE_LENGTH).toWellFormed()}…` : whole
  if (cell?.localName === 'q') return `"${text}"`
  return cell?.localName === 'em' ? (SHAPES.get(text) ?? text) : text
}

function previewOf(summary: HTMLElement): string {
  const row = summary.closest('li') as Row
  if (cellOf(row, 'samp')) return ''
  const keyed = row.dataset.kind !== 'array' && row.dataset.kind !== 'set'
  const parts: string[] = []
  let length = 0
  for (const child of (summary.nextElementSibling?.children ?? []) as Iterable<Row>) {
    if (child.className === 'caption' || isSection(child)) continue
    if (length > MAX_LENGTH) return `${parts.join(', ')}, …`
    const key = cellOf(child, 'b')?.textContent
    const part = isSection(row) && key ? key : (keyed && key ? `${key}: ` : '') + glimpse(child)
    parts.push(part)
    length += part.length + 2
  }
  return parts.join(', ')
}

/**
 * Gives each node the glimpse of its rows that it shows while closed, and leaves one tab stop a dump. It works
 * in batches, so a huge page answers meanwhile.
 */
export function prepareNodes(summaries: HTMLElement[], from = 0): void {
  for (const summary of summaries.slice(from, from + BATCH)) {
    summary.dataset.preview = previewOf(summary)
    if (!summary.hasAttribute('tabindex')) summary.tabIndex = -1
  }
  if (from + BATCH < summaries.length) setTimeout(prepareNodes, 0, summaries, from + BATCH)
}
