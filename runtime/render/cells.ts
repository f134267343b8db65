// What stands on one line of a tree. Each kind of thing has an element of its own, so that none needs a class:
//
//   <b> a key   <q> a string   <var> a number   <kbd> another primitive   <em> a type   <samp> a summary
//   <i> a type and length   <small> a flag   <cite> our own words   <u> an escaped character
//
// A `terse` line leaves out what browser/labels.ts can work out again, and the end tag that the next row implies.
import type { Composite, Flag, Reference, Value } from '../dump/model'
import { escapeValue } from './escape'

export type Leaf = Exclude<Value, Composite | Reference>

const BADGES: Partial<Record<Flag, string>> = {
  private: 'private',
  static: 'static',
  inherited: 'inherited',
  hidden: 'non-enumerable',
  getter: 'getter',
}

const COMMON_TYPES = new Map(
  ['Object', 'Array', 'Date'].map((type) => [type, ['<em>', type, '</em>'].join('')]),
)

export const counted = (count: number): string =>
  count < 1000 ? `${count}` : `${count}`.replace(/\B(?=(\d{3})+$)/g, ',')

export const twinMark = (id: number): string => ` <sup>#${id}</sup>`

export function literal(value: Leaf): string {
  if (typeof value === 'string') return `<q>${escapeValue(value)}</q>`
  if (typeof value === 'number') return `<var>${value}</var>`
  if (typeof value !== 'object' || value === null) return `<kbd>${value}</kbd>`
  const text = escapeValue(value.text)
  // The row's badge already says that it is a getter.
  if (value.kind === 'note') return `<cite>${text === 'getter' ? 'not run' : text}</cite>`
  if (value.kind === 'string') {
    return `<q>${text}</q> <cite>… ${counted(value.length - value.text.length)} more characters</cite>`
  }
  return value.kind === 'number' || value.kind === 'bigint' ? `<var>${text}</var>` : `<kbd>${text}</kbd>`
}

/** Empty where the value says it all. */
export function typeLabel(value: Leaf): string {
  if (value === null) return ''
  if (typeof value === 'string') return `<i>string(${counted(value.length)})</i>`
  if (typeof value !== 'object') return `<i>${typeof value}</i>`
  if (value.kind === 'string') return `<i>string(${counted(value.length)})</i>`
  return value.kind === 'note' || value.kind === 'undefined' ? '' : `<i>${value.kind}</i>`
}

export function leafLine(value: Leaf, terse: boolean): string {
  if (terse && typeof value === 'string') return `<q>${escapeValue(value)}`
  if (terse && typeof value === 'number') return `<var>${value}`
  if (terse && (typeof value === 'boolean' || value === null)) return `<kbd>${value}`
  const type = typeLabel(value)
  return type ? `${literal(value)} ${type}` : literal(value)
}

const isCountable = ({ type, size, rows }: Composite): boolean =>
  (type === 'Object' || type === 'Array') && rows?.length === size && !rows?.some((row) => 'gap' in row)

export function heading(value: Composite, terse: boolean): string {
  const { kind, type, size, summary, id } = value
  let html = COMMON_TYPES.get(type) ?? `<em>${escapeValue(type)}</em>`
  if (size !== undefined && !(terse && size > 0 && id === undefined && isCountable(value))) {
    html += kind === 'object' ? `<i>{${counted(size)}}</i>` : `<i>(${counted(size)})</i>`
  }
  if (summary !== undefined) html += ` <samp>${escapeValue(summary)}</samp>`
  return id === undefined ? html : html + twinMark(id)
}

function keyText(key: Value, flags: Flag[]): string {
  if (typeof key !== 'object' || key === null) {
    // In quotes where it could be misread: empty, with spaces, or like a private name or a symbol.
    const isOdd = typeof key === 'string' && /^$|^#|[\s(]/.test(key)
    return isOdd && !flags.includes('private') && !flags.includes('symbol')
      ? literal(key)
      : escapeValue(`${key}`)
  }
  return escapeValue('text' in key ? `${key.text}${key.kind === 'string' ? '…' : ''}` : key.type)
}

export function keyLabel(key: Value, flags: Flag[] = []): string {
  const badges = flags.map((flag) => (BADGES[flag] ? `<small>${BADGES[flag]}</small> ` : ''))
  return `${badges.join('')}<b>${keyText(key, flags)}</b>: `
}
