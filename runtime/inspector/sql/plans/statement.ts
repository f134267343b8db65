import { MASK } from '../../mask/secrets'
import type { QueryRecord } from '../../model'
import { hasCutMark } from '../cut'
import { hasUnreadable } from '../params'
import type { Params } from '../raw-query'
import { isName, keyOf, type Token, tokenize, words } from '../text/tokens'

/** A text that is safe to put behind EXPLAIN. */
export interface Statement {
  sql: string
  tokens: Token[]
  /** Undefined where the values that the query ran with were not kept whole. */
  params: Params | undefined
  tables: string[]
  /** By its words alone it changes and locks nothing. A function that it calls still may. */
  reads: boolean
}

const EXPLAINABLE = words('select with values table insert update delete merge replace')
const WRITES = words('insert update delete merge replace')
/** Elsewhere, `share` is a column's name. */
const BEFORE_SHARE = words('for key in')

/** The names in front of a bracket: functions, and some keywords. */
export const calledNames = (tokens: Token[]): string[] => [
  ...new Set(
    tokens.filter((token, at) => isName(token) && keyOf(tokens[at + 1]) === '(').map(({ text }) => text),
  ),
]

function wholeParams({ params }: QueryRecord): Params | undefined {
  const json = JSON.stringify(params)
  return !params || json.includes(MASK) || hasCutMark(json) || hasUnreadable(json) ? undefined : params
}

/** Throws the reason where a query can have no plan. */
export function readStatement(query: QueryRecord): Statement {
  if (hasCutMark(query.sql.slice(-50))) throw new Error('The text was too long to keep whole.')
  const tokens = tokenize(query.sql, query.dialect)
  while (keyOf(tokens.at(-1)) === ';') tokens.pop()
  if (tokens.some((token) => keyOf(token) === ';')) throw new Error('The text holds more than one statement.')
  if (tokens.some(({ kind }) => kind === 'directive')) {
    throw new Error('The text holds a comment that the server would run.')
  }
  const verb = keyOf(tokens.find((token) => keyOf(token) !== '('))
  if (!EXPLAINABLE.has(verb))
    throw new Error('Only SELECT, INSERT, UPDATE, DELETE and their like have a plan.')
  const changes = (token: Token, at: number): boolean => {
    const word = keyOf(token)
    const isFunction = (word === 'replace' || word === 'insert') && keyOf(tokens[at + 1]) === '('
    const locks = word === 'share' && BEFORE_SHARE.has(keyOf(tokens[at - 1]))
    return (WRITES.has(word) && !isFunction) || locks || word === 'into'
  }
  return {
    sql: query.sql.slice(0, tokens.at(-1)?.end),
    tokens,
    params: tokens.some(({ kind }) => kind === 'placeholder') ? wholeParams(query) : [],
    tables: query.tables,
    reads: !tokens.some(changes),
  }
}
