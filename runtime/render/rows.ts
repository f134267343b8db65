// A snapshot as nested lists. A page may hold a hundred thousand rows, so the markup is terse, and it reads
// as a tree with no style or script at all. browser/rows.ts reads it back, and the two must agree:
//
//   <li class=FLAGS><b>key</b>: VALUE
//   <li data-kind=KIND><details><summary><b>key</b>: <em>Type</em></summary><ul>ROWS</ul></details>
//
//   <q> a string   <var> a number   <code> another primitive   <em> a type   <samp> a summary
//   <i> a type and length   <small> a flag   <cite> our own words   <u> an escaped character
import type { Composite, CutString, Gap, Member, Reference, Row, Value } from '../dump/model'
import { escapeHtml, escapeValue } from './escape'
import type { PageOptions } from './options'
import { isComposite, isShown, openLevels, unlistedComposites } from './outline'

/** The HTML parser flattens what lies over 512 elements deep, and a level takes three. */
const MAX_LEVELS = 150
/** A list is cut into blocks of about this many rows, which the browser lays out only near the viewport. */
const BLOCK_ROWS = 200
const LONG_STRING = 240

interface Walk {
  options: Required<PageOptions>
  openLevels: number
  /** Repeated objects whose first sight is in a row that the options hide. */
  unlisted: Map<number, Composite>
  listed: Set<number>
  rowCount: number
  labels: Map<string, string>
}

const BADGES: Record<string, string> = {
  private: 'private',
  static: 'static',
  inherited: 'inherited',
  hidden: 'non-enumerable',
  getter: 'getter',
}

const counted = (count: number): string => (count < 1000 ? `${count}` : count.toLocaleString('en-US'))
const twinMark = (id: number): string => ` <sup>#${id}</sup>`
const isLong = (text: string): boolean => text.length > LONG_STRING || /\n.*\n.*\n.*\n/s.test(text)

/** A value with no rows of its own, without its type. */
function literal(value: Exclude<Value, Composite | Reference>): string {
  if (typeof value === 'string') return `<q>${escapeValue(value)}</q>`
  if (typeof value === 'number') return `<var>${value}</var>`
  if (typeof value !== 'object' || value === null) return `<code>${value}</code>`
  const text = escapeValue(value.text)
  // The row's badge already says that it is a getter.
  if (value.kind === 'note') return `<cite>${text === 'getter' ? 'not run' : text}</cite>`
  if (value.kind === 'string') {
    return `<q>${text}</q> <cite>… ${counted(value.length - value.text.length)} more characters</cite>`
  }
  return value.kind === 'number' || value.kind === 'bigint' ? `<var>${text}</var>` : `<code>${text}</code>`
}

function stringRow(value: string | CutString, start: string, label: string, open: boolean) {
  const type = `<i>string(${counted(value.length)})</i>`
  if (!isLong(typeof value === 'string' ? value : value.text))
    return `${start}>${label}${literal(value)} ${type}`
  return `${start}><details class=long${open ? ' open' : ''}><summary>${label}${type} ${literal(value)}</summary></details>`
}

function heading({ kind, type, size, summary, id }: Composite): string {
  let html = `<em>${escapeValue(type)}</em>`
  if (size !== undefined)
    html += kind === 'object' ? `<i>{${counted(size)}}</i>` : `<i>(${counted(size)})</i>`
  if (summary !== undefined) html += ` <samp>${escapeValue(summary)}</samp>`
  return id === undefined ? html : html + twinMark(id)
}

const gapRow = ({ gap, count }: Gap): string =>
  `<li class=gap data-${gap}=${count}><cite>… ${counted(count)} ${gap}</cite>`

/** An entry whose key has rows of its own, or could not be typed again, is a node with two rows. */
function pairRow({ key, value }: Member, level: number, walk: Walk): string {
  const rows =
    valueRow(key, '<li', '<b>key</b>: ', level + 1, walk) +
    valueRow(value, '<li', '<b>value</b>: ', level + 1, walk)
  return `<li class=entry data-kind=pair><details open><summary><cite>entry</cite></summary><ul>${rows}</ul></details>`
}

/** A key is in quotes where it could be misread: empty, with spaces, or like a private name or a symbol. */
function keyLabel(key: string, { labels }: Walk): string {
  let label = labels.get(key)
  if (label === undefined) {
    label = `<b>${/^$|^#|[\s(]/.test(key) ? literal(key) : escapeValue(key)}</b>: `
    labels.set(key, label)
  }
  return label
}

function memberRow(row: Member, level: number, walk: Walk): string {
  const { key, value, flags } = row
  const plainKey = typeof key !== 'object' || key === null
  if (plainKey && !flags?.length) {
    return valueRow(
      value,
      '<li',
      typeof key === 'string' ? keyLabel(key, walk) : `<b>${key}</b>: `,
      level,
      walk,
    )
  }
  const start = `<li class="${flags?.join(' ') ?? ''}"`
  if (flags?.includes('entry')) {
    if (!plainKey && key.kind !== 'number' && key.kind !== 'bigint' && key.kind !== 'undefined') {
      return pairRow(row, level, walk)
    }
    return valueRow(value, start, `<b>${literal(key)}</b> =&gt; `, level, walk)
  }
  const badges = flags?.map((flag) => (BADGES[flag] ? `<small>${BADGES[flag]}</small> ` : '')).join('') ?? ''
  const name = plainKey
    ? String(key)
    : 'text' in key
      ? `${key.text}${key.kind === 'string' ? '…' : ''}`
      : key.type
  return valueRow(value, start, `${badges}<b>${escapeValue(name)}</b>: `, level, walk)
}

/** `first` and `last` are items of ours to stand around the rows. */
function list(rows: Row[], level: number, walk: Walk, first = '', last = ''): string {
  let blocks = ''
  let block = first
  let blockStart = walk.rowCount
  for (const row of rows) {
    if (!isShown(row, walk.options)) continue
    if (walk.rowCount - blockStart >= BLOCK_ROWS) {
      blocks += `<ul class=block>${block}</ul>`
      block = ''
      blockStart = walk.rowCount
    }
    block += 'gap' in row ? gapRow(row) : memberRow(row, level, walk)
  }
  if (!block && !last) return ''
  return blocks ? `${blocks}<ul class=block>${block}${last}</ul>` : `<ul>${block}${last}</ul>`
}

function section(name: string, rows: Row[] | undefined, open: boolean, level: number, walk: Walk): string {
  const shown = rows?.filter((row) => isShown(row, walk.options))
  if (!shown?.length) return ''
  const count = shown.reduce((sum, row) => sum + ('gap' in row ? row.count : 1), 0)
  if (shown.every((row) => 'gap' in row))
    return `<li class=gap><cite>… ${name} not listed: ${counted(count)}</cite>`
  return `<li class=section><details class=${name}${open ? ' open' : ''}><summary><span>${name}</span> <i>${counted(count)}</i></summary>${list(shown, level + 1, walk)}</details>`
}

function children(value: Composite, level: number, walk: Walk): string {
  const { options } = walk
  const rows = value.rows ?? []
  const methods = options.showMethods
    ? section('methods', value.methods, options.openMethods, level, walk)
    : ''
  const internals = section('internals', value.internals, false, level, walk)
  const titled =
    methods.includes('<details') && value.kind === 'object' && rows.some((row) => isShown(row, options))
  return list(
    rows,
    level,
    walk,
    titled ? '<li class=caption><span>attributes</span>' : '',
    methods + internals,
  )
}

function compositeRow(value: Composite, start: string, label: string, level: number, walk: Walk): string {
  if (value.id !== undefined) walk.listed.add(value.id)
  const item = value.id === undefined ? start : `${start} data-id=${value.id}`
  const line = label + heading(value)
  const kind = value.kind === 'object' ? '' : ` data-kind=${value.kind}`
  if (value.cut) return `${item}${kind}>${line} <cite>… not read: ${value.cut}</cite>`
  if (level >= MAX_LEVELS) return `${item}${kind}>${line} <cite>… too deep for a page</cite>`
  const inside = children(value, level + 1, walk)
  if (!inside) return `${item}${kind}>${line}`
  const open =
    level < walk.openLevels && (level === 0 || (value.kind !== 'function' && value.kind !== 'value'))
  return `${item}${kind}><details${open ? ' open' : ''}><summary>${line}</summary>${inside}</details>`
}

function referenceRow({ id, type, circular }: Omit<Reference, 'kind'>, start: string, label: string): string {
  return `${start} data-ref=${id}>${label}<em>${escapeValue(type)}</em>${twinMark(id)} <cite>${circular ? 'circular' : 'same object'}</cite>`
}

/** `start` is the row's `<li` with its tag still open, and `label` what stands before the value. */
function valueRow(value: Value, start: string, label: string, level: number, walk: Walk): string {
  walk.rowCount++
  if (typeof value === 'string') return stringRow(value, start, label, level === 0)
  if (value === null) return `${start}>${label}${literal(value)}`
  if (typeof value !== 'object') return `${start}>${label}${literal(value)} <i>${typeof value}</i>`
  if (isComposite(value)) {
    const { id, type } = value
    if (id !== undefined && walk.listed.has(id)) return referenceRow({ id, type }, start, label)
    return compositeRow(value, start, label, level, walk)
  }
  if (value.kind === 'string') return stringRow(value, start, label, level === 0)
  if (value.kind === 'ref') {
    const target = walk.listed.has(value.id) ? undefined : walk.unlisted.get(value.id)
    return target ? compositeRow(target, start, label, level, walk) : referenceRow(value, start, label)
  }
  const type = value.kind === 'note' || value.kind === 'undefined' ? '' : ` <i>${value.kind}</i>`
  return `${start}>${label}${literal(value)}${type}`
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
  return `<ul class="tree"${named}>${valueRow(root, '<li', '', 0, walk)}</ul>`
}
