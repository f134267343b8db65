import { cellOf, isSection, listsOf, type Row } from './rows'

const MAX_LENGTH = 110
const MAX_VALUE_LENGTH = 32
const SHAPES = new Map(Object.entries({ Object: '{…}', Array: '[…]' }))

function glimpse(row: Row): string {
  if (row.dataset.kind === 'pair') return '{…}'
  const cell = cellOf(row, 'q', 'var', 'kbd', 'samp') ?? cellOf(row, 'em') ?? cellOf(row, 'cite')
  const whole = cell?.textContent ?? ''
  const text = whole.length > MAX_VALUE_LENGTH ? `${whole.slice(0, MAX_VALUE_LENGTH).toWellFormed()}…` : whole
  if (cell?.localName === 'q') return `"${text}"`
  return (cell?.localName === 'em' && SHAPES.get(text)) || text
}

function previewOf(row: Row, room: number): string {
  const isList = row.dataset.kind === 'array' || row.dataset.kind === 'set'
  let text = ''
  for (const child of (listsOf(row)[0]?.children ?? []) as Iterable<Row>) {
    if (child.className === 'caption' || isSection(child)) continue
    if (text.length > room) return `${text}, …`
    if (text) text += ', '
    const key = cellOf(child, 'b')?.textContent
    if (isSection(row) && key) text += key
    // `{…}, {…}, {…}` would say nothing of a list of records.
    else if (isList && !child.dataset.kind && listsOf(child).length) text += `{${previewOf(child, room / 4)}}`
    else text += (key && !isList ? `${key}: ` : '') + glimpse(child)
  }
  return text
}

/** Gives a node the glimpse of its rows that it shows while closed. */
export function addPreview(summary: HTMLElement): void {
  const row = summary.closest('li') as Row
  if (!cellOf(row, 'samp')) summary.dataset.preview = previewOf(row, MAX_LENGTH)
}
