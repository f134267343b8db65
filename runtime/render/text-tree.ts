import type { Composite, Gap, Member, Reference, Row, Value } from '../dump/model'
import { isComposite, itemRowCount, readsAsLine, referents } from './composites'
import { terminalText } from './terminal-text'

const COLORS = { name: 1, quiet: 2, error: 31, string: 32, number: 33, keyword: 35, type: 36 }

/** Makes text safe for a terminal, then colours it. */
export type Paint = (color: keyof typeof COLORS | 'none', text: string) => string

interface Printing {
  paint: Paint
  targets: Map<number, Composite>
  /** The ids that a printed reference points to. */
  cited: Set<number>
}

const WIDTH = 80
const SHORT_STRING = 24
const INDENT = '  '
const BARE_KEY = /^#?[\p{ID_Start}$_][\p{ID_Continue}$]*$/u
const SHOWN_FLAGS = ['static', 'inherited', 'hidden']

export const painter =
  (colored: boolean): Paint =>
  (color, text) =>
    colored && color !== 'none' ? `\x1b[${COLORS[color]}m${terminalText(text)}\x1b[0m` : terminalText(text)

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`

// SQL is full of double quotes, and reads better without a backslash before each.
const quoted = (text: string): string =>
  text.includes('"') && !/['\\]/.test(text) ? `'${text}'` : `"${text.replace(/["\\]/g, '\\$&')}"`

// biome-ignore lint/suspicious/noControlCharactersInRegex: they are our own colours
const widthOf = (text: string): number => text.replace(/\x1b\[\d+m/g, '').length

/** A long string of several lines, such as a stack or SQL, keeps its lines. */
function printString(text: string, indent: string, { paint }: Printing): string {
  if (text.length <= WIDTH || !text.includes('\n')) return paint('string', quoted(text))
  const fence = paint('quiet', '"""')
  const lines = text.split('\n').map((line) => paint('string', line))
  return [fence, ...lines, fence].join(`\n${indent}${INDENT}`)
}

const printGap = ({ gap, count }: Gap, { paint }: Printing): string => paint('quiet', `… ${count} ${gap}`)

function printKey({ key, flags = [] }: Member, indent: string, printing: Printing): string {
  const { paint } = printing
  if (flags.includes('entry')) return `${print(key, indent, printing)} =>`
  const words = flags.filter((flag) => SHOWN_FLAGS.includes(flag))
  const prefix = words.length ? `${paint('quiet', words.join(' '))} ` : ''
  if (typeof key === 'number') return `${prefix}${paint('quiet', String(key))}:`
  if (typeof key !== 'string') return `${prefix}${print(key, indent, printing)}:`
  if (flags.includes('symbol')) return `${prefix}${paint('keyword', `[${key}]`)}:`
  const bare = BARE_KEY.test(key) && key.startsWith('#') === flags.includes('private')
  return `${prefix}${paint('none', bare ? key : quoted(key))}:`
}

function heading(node: Composite, { paint, cited }: Printing): string[] {
  const { kind, type, size, summary, id } = node
  const sized = kind !== 'object' && size !== undefined ? `${type}(${size})` : type
  const isClass = kind === 'function' && summary?.startsWith('class ') && !type.startsWith('Proxy<')
  const words =
    isClass || (type === 'Object' && !node.cut) ? [] : [paint(kind === 'error' ? 'error' : 'type', sized)]
  if (summary) words.push(paint(kind === 'value' ? 'number' : isClass ? 'type' : 'none', summary))
  if (id !== undefined && cited.has(id)) words.push(paint('quiet', `&${id}`))
  return words
}

function printReference({ id, type, circular }: Reference, printing: Printing): string {
  const target = printing.targets.get(id)
  const words = [printing.paint('type', type)]
  if (target?.summary)
    words.push(
      printing.paint('none', target.summary.slice(0, WIDTH) + (target.summary.length > WIDTH ? '…' : '')),
    )
  return [...words, printing.paint('quiet', `(${circular ? 'circular' : 'same as'} &${id})`)].join(' ')
}

function methodLines(rows: Row[], printing: Printing): string[] {
  return rows.map((row) => {
    if ('gap' in row) return printing.paint('quiet', `… ${counted(row.count, 'more method')}`)
    const { value, flags = [] } = row
    const method = typeof value === 'object' && value?.kind === 'ref' ? printing.targets.get(value.id) : value
    const signature = (method && isComposite(method) && method.summary) || '(…)'
    // A method that was assigned to its prototype has no name of its own.
    const named = signature.replace(
      /^(async )?(\*)?(?=\()/,
      (prefix) => prefix + (typeof row.key === 'string' ? row.key : ''),
    )
    return printing.paint('quiet', [...flags.filter((flag) => SHOWN_FLAGS.includes(flag)), named].join(' '))
  })
}

/** Short cells side by side, as many to a line as fit. */
function flowed(cells: string[], width: number): string[] {
  const lines: string[] = []
  let used = Infinity
  for (const cell of cells) {
    const needed = widthOf(cell) + 2
    if (used + needed > width) {
      lines.push(cell)
      used = needed
    } else {
      lines[lines.length - 1] += `, ${cell}`
      used += needed
    }
  }
  return lines
}

function isShortItem(row: Row): boolean {
  if ('gap' in row) return row.gap === 'more'
  return typeof row.value === 'string' ? row.value.length <= SHORT_STRING : !isComposite(row.value)
}

const hasRowsBelow = (row: Row): boolean =>
  !('gap' in row) && isComposite(row.value) && !!row.value.rows && !readsAsLine(row.value)

function printComposite(node: Composite, indent: string, printing: Printing): string {
  const { paint } = printing
  const { kind, rows = [], cut } = node
  const isRoot = indent === ''
  const words = heading(node, printing)
  const [open, close] = kind === 'array' || kind === 'set' ? '[]' : '{}'
  if (readsAsLine(node) && !isRoot) return words.join(' ')
  if (cut) {
    const amount = node.size === undefined ? '' : ` ${node.size} more`
    return [...words, open + paint('quiet', `…${amount} (${cut})`) + close].join(' ')
  }
  const inner = indent + INDENT
  const items = itemRowCount(node)
  // Indices say nothing new while the items run from 0 with no holes, and are all short.
  const unnumbered = kind !== 'map' && items > 0 && items === rows.length && rows.every(isShortItem)
  const cells = rows.map((row) => {
    if ('gap' in row) return printGap(row, printing)
    const value = print(row.value, inner, printing)
    return unnumbered ? value : `${printKey(row, inner, printing)} ${value}`
  })
  const extras = isRoot ? methodLines(node.methods ?? [], printing) : []
  const internals = node.internals?.reduce((sum, row) => sum + ('gap' in row ? row.count : 1), 0)
  if (internals && isRoot) extras.push(paint('quiet', `… ${counted(internals, 'internal')}`))
  if (!cells.length && !extras.length) {
    const complete = node.summary !== undefined && node.size === undefined
    return (complete ? words : [...words, `${open}${close}`]).join(' ')
  }
  const flat = !extras.length && cells.length <= WIDTH / 2 && !rows.some(hasRowsBelow)
  const padding = open === '{' ? ' ' : ''
  const oneLine = flat && [...words, `${open}${padding}${cells.join(', ')}${padding}${close}`].join(' ')
  if (oneLine && !oneLine.includes('\n') && widthOf(oneLine) + indent.length <= WIDTH) return oneLine
  const lines = [...(unnumbered ? flowed(cells, WIDTH - inner.length) : cells), ...extras]
  return `${[...words, open].join(' ')}\n${inner}${lines.join(`\n${inner}`)}\n${indent}${close}`
}

function print(value: Value, indent: string, printing: Printing): string {
  const { paint } = printing
  if (typeof value === 'string') return printString(value, indent, printing)
  if (typeof value !== 'object' || !value)
    return paint(typeof value === 'number' ? 'number' : 'keyword', String(value))
  if (isComposite(value)) return printComposite(value, indent, printing)
  switch (value.kind) {
    case 'string': {
      const rest = counted(value.length - value.text.length, 'more character')
      return printString(value.text, indent, printing) + paint('quiet', `… ${rest}`)
    }
    case 'note':
      return paint('quiet', `<${value.text}>`)
    case 'ref':
      return printReference(value, printing)
    default:
      return paint(value.kind === 'number' || value.kind === 'bigint' ? 'number' : 'keyword', value.text)
  }
}

function citedIds(value: Value, ids: Set<number>): Set<number> {
  if (typeof value === 'object' && value?.kind === 'ref') ids.add(value.id)
  for (const row of (isComposite(value) && value.rows) || []) {
    if (!('gap' in row)) citedIds(row.value, citedIds(row.key, ids))
  }
  return ids
}

/** A snapshot's value as an indented tree. Methods are listed for the root alone. */
export const textTree = (root: Value, paint: Paint): string =>
  print(root, '', { paint, targets: referents(root), cited: citedIds(root, new Set()) })
