// A snapshot as nested lists, which read as a tree with no style or script at all. A page may hold a hundred
// thousand rows, so every byte counts. browser/rows.ts reads the markup back, and the two must agree:
//
//   <li class=FLAGS><b>key</b>: VALUE
//   <li data-kind=KIND><details><summary><b>key</b>: <em>Type</em></summary><ul>ROWS</details>
import type { Composite, Gap, Member, Reference, Row, Value } from '../dump/model'
import { counted, heading, keyLabel, type Leaf, leafLine, literal, twinMark, typeLabel } from './cells'
import { isComposite } from './composites'
import { escapeHtml, escapeValue } from './escape'
import type { PageOptions } from './options'
import { isShown, openLevels, unlistedComposites } from './outline'

/** The HTML parser flattens what lies over 512 elements deep, and a level takes three. */
const MAX_LEVELS = 150
/** A list is cut into blocks of about this many rows, which the browser lays out only near the viewport. */
const BLOCK_ROWS = 200
/** The rows of a dump after these are terse. */
const FULL_ROWS = 200
const LONG_STRING = 240

/** A key's label: alone, and as all that stands before a value in a terse row. */
type Labels = Record<'label' | 'string' | 'number' | 'boolean', string>

interface Walk {
  options: Required<PageOptions>
  openLevels: number
  /** Repeated objects whose first sight is in a row that the options hide. */
  unlisted: Map<number, Composite>
  listed: Set<number>
  rowCount: number
  labels: Map<Value, Labels>
}

/** Where a value goes. */
interface Slot {
  /** The row's `<li`, with its tag still open. */
  start: string
  /** What stands before the value. */
  label: string
  level: number
}

function isLong(value: Leaf): boolean {
  const text = typeof value === 'object' && value?.kind === 'string' ? value.text : value
  return (
    typeof text === 'string' &&
    (text.length > LONG_STRING || (text.includes('\n') && text.split('\n').length > 4))
  )
}

/** Whether a Map's key is one that `.get()` could be given in source. */
const isTypable = (key: Value): key is Leaf =>
  typeof key !== 'object' || key === null || ['number', 'bigint', 'undefined'].includes(key.kind)

const gapRow = ({ gap, count }: Gap): string =>
  `<li class=gap data-${gap}=${count}><cite>… ${counted(count)} ${gap}</cite>`

function entryRow({ key, value }: Member, level: number, walk: Walk): string {
  const start = '<li class=entry'
  if (isTypable(key)) return valueRow(value, { start, label: `<b>${literal(key)}</b> =&gt; `, level }, walk)
  const rows = list(
    Object.entries({ key, value }).map(([name, part]) => ({ key: name, value: part })),
    level + 1,
    walk,
  )
  return `${start} data-kind=pair><details open><summary><cite>entry</cite></summary>${rows}</details>`
}

/** Joining makes each one flat string, which is quick to copy. */
function labelsOf(key: Value, { labels }: Walk): Labels {
  let found = labels.get(key)
  if (!found) {
    const label = keyLabel(key)
    const before = (tag: string): string => ['<li>', label, tag].join('')
    found = {
      label: [label, ''].join(''),
      string: before('<q>'),
      number: before('<var>'),
      boolean: before('<kbd>'),
    }
    labels.set(key, found)
  }
  return found
}

function memberRow(row: Member, level: number, walk: Walk): string {
  const { key, value, flags } = row
  // Most rows of a large dump end here, as `leafLine` would write them.
  if (
    !flags &&
    walk.rowCount >= FULL_ROWS &&
    typeof key === 'string' &&
    typeof value !== 'object' &&
    !isLong(value)
  ) {
    walk.rowCount++
    const labels = labelsOf(key, walk)
    if (typeof value === 'string') return labels.string + escapeValue(value)
    return typeof value === 'number' ? labels.number + value : labels.boolean + value
  }
  if (!flags) {
    const label = typeof key === 'number' ? `<b>${key}</b>: ` : labelsOf(key, walk).label
    return valueRow(value, { start: '<li', label, level }, walk)
  }
  if (flags.includes('entry')) return entryRow(row, level, walk)
  return valueRow(
    value,
    { start: `<li class="${flags.join(' ')}"`, label: keyLabel(key, flags), level },
    walk,
  )
}

/** `first` and `last` are items of ours to stand around the rows. The last list ends with its `details`. */
function list(rows: Row[], level: number, walk: Walk, first = '', last = ''): string {
  let blocks = ''
  let block = first
  let blockStart = walk.rowCount
  for (const row of rows) {
    if (!walk.options.showPrivate && !isShown(row, walk.options)) continue
    if (walk.rowCount - blockStart >= BLOCK_ROWS) {
      // Joining makes one flat string. The many pieces of a `+=` would outlive collections until the page is sent.
      blocks += ['<ul class=block>', block, '</ul>'].join('')
      block = ''
      blockStart = walk.rowCount
    }
    block += 'gap' in row ? gapRow(row) : memberRow(row, level, walk)
  }
  block += last
  if (!block) return ''
  return `${blocks}${blocks ? '<ul class=block>' : '<ul>'}${block}${walk.rowCount > FULL_ROWS ? '' : '</ul>'}`
}

function section(name: string, rows: Row[] | undefined, open: boolean, level: number, walk: Walk): string {
  const shown = rows?.filter((row) => isShown(row, walk.options))
  if (!shown?.length) return ''
  const count = counted(shown.reduce((sum, row) => sum + ('gap' in row ? row.count : 1), 0))
  if (shown.every((row) => 'gap' in row)) return `<li class=gap><cite>… ${name} not listed: ${count}</cite>`
  const summary = `<summary><span>${name}</span> <i>${count}</i></summary>`
  return `<li class=section><details class=${name}${open ? ' open' : ''}>${summary}${list(shown, level + 1, walk)}</details>`
}

function children({ kind, rows = [], methods, internals }: Composite, level: number, walk: Walk): string {
  if (!methods && !internals) return rows.length ? list(rows, level, walk) : ''
  const { options } = walk
  const listed = options.showMethods ? section('methods', methods, options.openMethods, level, walk) : ''
  const titled = kind === 'object' && listed.includes('<details') && rows.some((row) => isShown(row, options))
  const caption = titled ? '<li class=caption><span>attributes</span>' : ''
  return list(rows, level, walk, caption, listed + section('internals', internals, false, level, walk))
}

function compositeRow(value: Composite, { start, label, level }: Slot, walk: Walk): string {
  const { kind, id, cut, summary } = value
  if (id !== undefined) walk.listed.add(id)
  const terse = walk.rowCount > FULL_ROWS
  const line = label + heading(value, terse && level < MAX_LEVELS)
  const inside = cut || level >= MAX_LEVELS ? '' : children(value, level + 1, walk)
  const implied = summary !== undefined && !inside ? 'value' : 'object'
  const attributes =
    (id === undefined ? '' : ` data-id=${id}`) + (kind === implied ? '' : ` data-kind=${kind}`)
  const item = `${start}${attributes}>`
  if (cut) return `${item}${line} <cite>… not read: ${cut}</cite>`
  if (level >= MAX_LEVELS) return `${item}${line} <cite>… too deep for a page</cite>`
  if (!inside) return item + line
  const open = level < walk.openLevels && (level === 0 || (kind !== 'function' && kind !== 'value'))
  return `${item}${open ? '<details open><summary>' : '<details><summary>'}${line}</summary>${inside}</details>`
}

function referenceRow({ id, type, circular }: Omit<Reference, 'kind'>, { start, label }: Slot): string {
  const note = `<cite>${circular ? 'circular' : 'same object'}</cite>`
  return `${start} data-ref=${id}>${label}<em>${escapeValue(type)}</em>${twinMark(id)} ${note}`
}

function leafRow(value: Leaf, { start, label, level }: Slot, walk: Walk): string {
  if (!isLong(value)) return `${start}>${label}${leafLine(value, walk.rowCount > FULL_ROWS)}`
  const summary = `<summary>${label}${typeLabel(value)} ${literal(value)}</summary>`
  return `${start}><details class=long${level === 0 ? ' open' : ''}>${summary}</details>`
}

function valueRow(value: Value, slot: Slot, walk: Walk): string {
  walk.rowCount++
  if (isComposite(value)) {
    const { id, type } = value
    return id !== undefined && walk.listed.has(id)
      ? referenceRow({ id, type }, slot)
      : compositeRow(value, slot, walk)
  }
  if (typeof value !== 'object' || value?.kind !== 'ref') return leafRow(value, slot, walk)
  const target = walk.listed.has(value.id) ? undefined : walk.unlisted.get(value.id)
  return target ? compositeRow(target, slot, walk) : referenceRow(value, slot)
}

/** The tree of one value. `name` is the expression that copied paths start from. */
export function renderTree(root: Value, name: string | null, options: Required<PageOptions>): string {
  const walk: Walk = {
    options,
    openLevels: openLevels(root, options),
    unlisted: unlistedComposites(root, options),
    listed: new Set(),
    rowCount: 0,
    labels: new Map(),
  }
  const named = name === null ? '' : ` data-name="${escapeHtml(name)}"`
  return `<ul class="tree"${named}>${valueRow(root, { start: '<li', label: '', level: 0 }, walk)}</ul>`
}
