import type { Dialect } from '../raw-query'

export interface Token {
  /** A `name` is quoted, a `word` is not. A `directive` is MySQL's comment that the server runs. */
  kind: 'word' | 'name' | 'value' | 'placeholder' | 'symbol' | 'directive'
  /** A word in lower case; a name without its quotes. */
  text: string
  start: number
  end: number
}

type Scanned = [kind: Token['kind'] | 'space', end: number]

const SPACE = /[ \t-\r\ufeff]+/y
const WORD = /[A-Za-z_\x80-\uffff][\w$\x80-\uffff]*/y
const NUMBER = /(?:0x[\da-f]+|\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy
const DOLLAR_TAG = /\$(?:[A-Za-z_\x80-\uffff][\w\x80-\uffff]*)?\$/y
const DIRECTIVE = /\/\*M?!/y

interface Syntax {
  lineComment: RegExp
  placeholder: RegExp
  /** By their opening character. */
  quotes: Record<string, 'name' | 'value'>
}

const lite: Syntax = {
  lineComment: /--[^\n]*/y,
  placeholder: /\?\d*|[:@$][\w\x80-\uffff]+/y,
  quotes: { "'": 'value', '"': 'name', '`': 'name', '[': 'name' },
}

const syntaxes: Record<Dialect, Syntax> = {
  postgres: { lineComment: /--[^\n\r]*/y, placeholder: /\$\d+/y, quotes: { "'": 'value', '"': 'name' } },
  mysql: {
    lineComment: /(?:#|--(?![!-\uffff]))[^\n]*/y,
    placeholder: /\?\??|:[A-Za-z_]\w*/y,
    quotes: { "'": 'value', '"': 'value', '`': 'name' },
  },
  sqlite: lite,
  other: lite,
}

/** Where a match at `at` ends, or 0. */
function match(pattern: RegExp, sql: string, at: number): number {
  pattern.lastIndex = at
  return pattern.test(sql) ? pattern.lastIndex : 0
}

const closerOf = (opener: string): string => (opener === '[' ? ']' : opener)

function quoteEnd(sql: string, start: number, backslashes: boolean): number {
  const closer = closerOf(sql[start] as string)
  for (let at = start + 1; at < sql.length; at++) {
    if (backslashes && sql[at] === '\\') at++
    else if (sql[at] === closer && (closer === ']' || sql[++at] !== closer))
      return closer === ']' ? at + 1 : at
  }
  return sql.length
}

function commentEnd(sql: string, start: number, nests: boolean): number {
  let depth = 1
  for (let at = start + 2; at < sql.length; at++) {
    if (nests && sql.startsWith('/*', at)) depth++
    else if (sql.startsWith('*/', at)) depth--
    else continue
    at++
    if (depth === 0) return at + 1
  }
  return sql.length
}

function scanPostgresString(sql: string, at: number): number {
  if ((sql[at] === 'e' || sql[at] === 'E') && sql[at + 1] === "'") return quoteEnd(sql, at + 1, true)
  const tagEnd = match(DOLLAR_TAG, sql, at)
  if (!tagEnd) return 0
  const closer = sql.indexOf(sql.slice(at, tagEnd), tagEnd)
  return closer < 0 ? sql.length : closer + tagEnd - at
}

function scan(sql: string, at: number, dialect: Dialect): Scanned {
  const { lineComment, placeholder, quotes } = syntaxes[dialect]
  let end = match(SPACE, sql, at) || match(lineComment, sql, at)
  if (end) return ['space', end]
  if (sql.startsWith('/*', at)) {
    const runs = dialect === 'mysql' && match(DIRECTIVE, sql, at)
    return [runs ? 'directive' : 'space', commentEnd(sql, at, dialect === 'postgres')]
  }
  const quoted = quotes[sql[at] as string]
  if (quoted) return [quoted, quoteEnd(sql, at, dialect === 'mysql' && quoted === 'value')]
  end = (dialect === 'postgres' && scanPostgresString(sql, at)) || match(NUMBER, sql, at)
  if (end) return ['value', end]
  end = match(WORD, sql, at)
  if (end) return ['word', end]
  if (sql.startsWith('::', at)) return ['symbol', at + 2]
  end = match(placeholder, sql, at)
  return end ? ['placeholder', end] : ['symbol', at + 1]
}

function textOf(kind: Token['kind'], written: string): string {
  if (kind === 'word') return written.toLowerCase()
  if (kind !== 'name') return written
  const closer = closerOf(written[0] as string)
  return written.slice(1, written.endsWith(closer) ? -1 : undefined).replaceAll(closer + closer, closer)
}

/** Any text gives tokens, in one pass. Comments and white space are left out. */
export function tokenize(sql: string, dialect: Dialect): Token[] {
  const tokens: Token[] = []
  for (let start = 0; start < sql.length; ) {
    const [kind, end] = scan(sql, start, dialect)
    if (kind !== 'space') tokens.push({ kind, text: textOf(kind, sql.slice(start, end)), start, end })
    start = end
  }
  return tokens
}

export const words = (list: string): Set<string> => new Set(list.split(/\s+/))

/** A keyword or a symbol; '' for anything else, so that a quoted "from" is never taken for one. */
export const keyOf = (token: Token | undefined): string =>
  token?.kind === 'word' || token?.kind === 'symbol' ? token.text : ''

export const isName = (token: Token | undefined): token is Token =>
  token?.kind === 'word' || token?.kind === 'name'
