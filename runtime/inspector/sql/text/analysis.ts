import type { Dialect } from '../raw-query'
import { findTables } from './tables'
import { keyOf, type Token, tokenize, words } from './tokens'

/** Shared between queries: do not change it. */
export interface Analysis {
  tables: string[]
  joins: number
  /** The same for texts that differ only in values. Undefined for BEGIN and its kin, which repeat by nature. */
  shape: string | undefined
}

const CONTROL = words('begin start commit end rollback savepoint release set pragma use')
const CONSTANTS = words('true false null')
const BEFORE_SIGN = words('( , = < >')
const MAX_CACHED_CHARACTERS = 2_000_000
const ENTRY_COST = 200
const caches = new Map<Dialect, Map<string, Analysis>>()
let cachedCharacters = 0

/** Each value is `?`, and a list of values or of rows is as one. */
function shapeOf(tokens: Token[]): string {
  const parts: string[] = []
  const endsWith = (...ending: string[]): boolean =>
    ending.every((part, index) => parts.at(index - ending.length) === part)
  for (const token of tokens) {
    if (token.kind === 'value' || token.kind === 'placeholder' || CONSTANTS.has(keyOf(token))) {
      if (parts.at(-1) === '-' && BEFORE_SIGN.has(parts.at(-2) ?? '')) parts.pop()
      if (endsWith('?', ',')) parts.pop()
      else parts.push('?')
    } else {
      parts.push(token.text)
      if (token.text === ')' && endsWith('(', '?', ')', ',', '(', '?', ')')) parts.length -= 4
    }
  }
  return parts.join(' ')
}

export function analyze(sql: string, dialect: Dialect): Analysis {
  const known = caches.get(dialect)?.get(sql)
  if (known) return known
  const tokens = tokenize(sql, dialect)
  const shape = tokens.length === 0 || CONTROL.has(keyOf(tokens[0])) ? undefined : shapeOf(tokens)
  const analysis = { ...findTables(sql, tokens, dialect), shape }
  if (cachedCharacters > MAX_CACHED_CHARACTERS) {
    caches.clear()
    cachedCharacters = 0
  }
  cachedCharacters += sql.length + ENTRY_COST
  caches.set(dialect, (caches.get(dialect) ?? new Map()).set(sql, analysis))
  return analysis
}
