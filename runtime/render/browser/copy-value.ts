import { comment, isIdentifier, isIndex, missing, primitiveLiteral, quote, symbolLiteral } from './literals'
import { cellOf, childrenOf, isSection, nodeOf, originalOf, type Row, textOf } from './rows'

/** Repeats are spelled out, which can double the work at each level; past this many they become comments. */
const MAX_ROWS = 200_000
const MAX_HOLES = 1000
const TYPED_ARRAY = /^(?:Big)?(?:Int|Uint|Float)\d+(?:Clamped)?Array$/
const BUILT_IN_ERROR = /^(?:Eval|Range|Reference|Syntax|Type|URI)Error$/

interface Copy {
  ancestors: Set<Row>
  rowsLeft: number
}

interface Parts {
  type: string
  summary: string
  rows: Row[]
  copy: Copy
}

const has = (row: Row, ...flags: string[]): boolean => flags.some((flag) => row.classList.contains(flag))

const isComment = (text: string): boolean => text.startsWith('/* … ')

function wrap(open: string, items: string[], close: string): string {
  const parts = items.map((item) => (isComment(item) ? item : `${item},`))
  const line = parts.join(' ')
  if (line.length > 60 || line.includes('\n'))
    return `${open}${`\n${parts.join('\n')}`.replaceAll('\n', '\n  ')}\n${close}`
  const space = open === '{' && line ? ' ' : ''
  // The comma after a last hole is what makes it one.
  return `${open}${space}${items.at(-1) === '' ? line : line.replace(/,$/, '')}${space}${close}`
}

/** The rows as source, with a comment where some were cut. */
function listed(rows: Row[], source: (row: Row) => string | undefined): string[] {
  return rows.flatMap((row) => {
    if (!has(row, 'gap')) return source(row) ?? []
    const holes = Number(row.dataset.empty)
    return holes <= MAX_HOLES ? Array<string>(holes).fill('') : comment(row.textContent ?? '')
  })
}

const items = ({ rows, copy }: Parts): string =>
  wrap(
    '[',
    listed(rows, (row) => (isIndex(textOf(cellOf(row, 'b'))) ? source(row, copy) : undefined)),
    ']',
  )

function property(row: Row, copy: Copy): string | undefined {
  if (has(row, 'inherited', 'static', 'hidden')) return undefined
  const key = textOf(cellOf(row, 'b'))
  const value = source(row, copy)
  if (has(row, 'symbol')) return `[${symbolLiteral(key)}]: ${value}`
  // Written plainly or in quotes, this key would set the prototype.
  if (key === '__proto__') return `[${quote(key)}]: ${value}`
  return `${isIdentifier(key) || isIndex(key) ? key : quote(key)}: ${value}`
}

const properties = ({ rows, copy }: Parts): string =>
  wrap('{', listed(rows, (row) => property(row, copy)).filter(Boolean), '}')

function entry(row: Row, copy: Copy): string | undefined {
  if (!has(row, 'entry')) return undefined
  const key = cellOf(row, 'b')?.firstElementChild
  return key ? wrap('[', [primitiveLiteral(key), source(row, copy)], ']') : source(row, copy)
}

function error(parts: Parts): string {
  const [message, cause] = ['message', 'cause'].map((key) =>
    parts.rows.find((row) => textOf(cellOf(row, 'b')) === key),
  )
  const args = [message ? source(message, parts.copy) : quote(parts.summary)]
  if (cause) args.push(`{ cause: ${source(cause, parts.copy)} }`)
  const made = `new ${BUILT_IN_ERROR.test(parts.type) ? parts.type : 'Error'}(${args.join(', ')})`
  const rest = properties({ ...parts, rows: parts.rows.filter((row) => row !== message && row !== cause) })
  return rest === '{}' ? made : `Object.assign(${made}, ${rest})`
}

const VALUES: Record<string, (summary: string) => string> = {
  Date: (summary) => `new Date(${summary.startsWith('Invalid') ? 'NaN' : quote(summary)})`,
  RegExp: (summary) => {
    const end = summary.lastIndexOf('/')
    return `new RegExp(${quote(summary.slice(1, end))}, ${quote(summary.slice(end + 1))})`
  },
  URL: (summary) => `new URL(${quote(summary)})`,
}

const KINDS: Record<string, (parts: Parts) => string> = {
  object: (parts) => properties(parts) + (parts.type === 'Object' ? '' : ` ${comment(parts.type)}`),
  pair: ({ rows, copy }) =>
    wrap(
      '[',
      rows.map((row) => source(row, copy)),
      ']',
    ),
  array: (parts) => {
    if (parts.type === 'Buffer') return `Buffer.from(${items(parts)})`
    if (parts.type === 'ArrayBuffer') return `new Uint8Array(${items(parts)}).buffer`
    return TYPED_ARRAY.test(parts.type) ? `new ${parts.type}(${items(parts)})` : items(parts)
  },
  set: (parts) => `new Set(${items(parts)})`,
  map: ({ rows, copy }) =>
    `new Map(${wrap(
      '[',
      listed(rows, (row) => entry(row, copy)),
      ']',
    )})`,
  function: ({ type, summary }) => missing(summary || type),
  error,
  value: ({ type, summary }) =>
    Object.hasOwn(VALUES, type)
      ? (VALUES[type] as (summary: string) => string)(summary)
      : `${quote(summary)} ${comment(type)}`,
}

function source(row: Row, copy: Copy): string {
  copy.rowsLeft--
  const note = textOf(cellOf(row, 'cite'))
  if (row.dataset.ref) {
    const original = originalOf(row)
    if (!original || copy.rowsLeft < 0) return missing(note)
    return copy.ancestors.has(original) ? missing('circular') : source(original, copy)
  }
  const primitive = cellOf(row, 'q', 'var', 'kbd')
  if (primitive) return primitiveLiteral(primitive) + (note && ` ${comment(note)}`)
  const type = textOf(cellOf(row, 'em'))
  const kind = row.dataset.kind ?? (cellOf(row, 'samp') && !nodeOf(row) ? 'value' : 'object')
  if (note && kind !== 'pair' && kind !== 'value') return missing(`${type} ${note}`.trim())
  copy.ancestors.add(row)
  const rows = childrenOf(row).filter((child) => !isSection(child))
  const text = (KINDS[kind] as (parts: Parts) => string)({
    type,
    summary: textOf(cellOf(row, 'samp')),
    rows,
    copy,
  })
  copy.ancestors.delete(row)
  return text
}

/** A JavaScript expression for the data on and below this row. What no literal can say becomes a comment. */
export function sourceOf(row: Row): string {
  const copy = { ancestors: new Set<Row>(), rowsLeft: MAX_ROWS }
  return isSection(row)
    ? properties({ type: '', summary: '', rows: childrenOf(row), copy })
    : source(row, copy)
}
