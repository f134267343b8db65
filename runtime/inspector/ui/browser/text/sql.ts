// On the recorder's own tokenizer, which takes any text: only white space between tokens is ever changed.
import type { QueryRecord } from '../../../model'
import { keyOf, type Token, tokenize, words } from '../../../sql/text/tokens'
import { type Colour, lineBreak, type Piece } from './pieces'

type Statement = Pick<QueryRecord, 'sql' | 'dialect'>

const CLAUSES =
  'select from where group having window order limit offset fetch union intersect except values set returning'
const JOINS = 'join left right full inner cross natural straight_join'
const clauses = words(`${CLAUSES} ${JOINS} insert update delete`)
const joins = words(`${JOINS} outer`)
const lists = words('select set values order group returning with')
/** Clauses whose items, when broken, are indented themselves. */
const indenting = words('select set values order group returning where having')
const connectives = words('and or on')
const subqueries = words('select with insert update delete values')
/** After these, a clause's word goes on with the phrase: `DELETE FROM`, `FOR UPDATE`, `WITHIN GROUP`. */
const leadIns = words(`${JOINS} outer delete distinct for do key on within default character . as`)
const keywords =
  words(`${CLAUSES} ${JOINS} outer insert update delete into with recursive as on using and or not null is
  in like ilike between exists distinct all any by asc desc nulls case when then else end over partition filter within
  begin commit rollback savepoint release transaction create alter drop table index view primary foreign references
  unique default conflict duplicate do nothing for true false interval lateral pragma explain if`)

const LINE_WIDTH = 72

function colourOf({ kind, text, end }: Token, sql: string): Colour | undefined {
  if (kind === 'value') return /^[\d.]/.test(text) ? 'number' : 'string'
  if (kind === 'placeholder') return 'type'
  if (kind !== 'word') return kind === 'directive' ? 'comment' : undefined
  if (keywords.has(text)) return 'keyword'
  return sql[end] === '(' ? 'function' : undefined
}

/** `spacing` gives what to put before a token in the place of `gap`, its white space and comments. */
function piecesOf(sql: string, tokens: Token[], spacing: (gap: string, index: number) => string): Piece[] {
  const pieces: Piece[] = []
  let end = 0
  tokens.forEach((token, index) => {
    const gap = sql.slice(end, token.start)
    pieces.push([spacing(gap, index), gap.trim() ? 'comment' : undefined])
    pieces.push([sql.slice(token.start, token.end), colourOf(token, sql)])
    end = token.end
  })
  pieces.push([sql.slice(end), 'comment'])
  return pieces.filter(([text]) => text)
}

const evened = (gap: string): string => (gap.trim() ? gap : gap && ' ')

/** The statement as it was sent. */
export const sqlPieces = ({ sql, dialect }: Statement): Piece[] =>
  piecesOf(sql, tokenize(sql, dialect), (gap) => gap)

/** The start of the statement, for one line. */
export function sqlLine({ sql, dialect }: Statement, length = 240): Piece[] {
  const text = sql.trim()
  const start = text.length > length ? `${text.slice(0, length)}…` : text
  return piecesOf(start, tokenize(start, dialect), evened)
}

interface Level {
  /** A statement or subquery, not the brackets of a call or list. */
  isQuery: boolean
  depth: number
  clause: string
  /** Where the present clause may be broken, if it turns out long. */
  joints: number[]
  clauseStart: number
  inBetween?: boolean
}

/** The indentation of each token that starts a line, by its index. */
function lineStarts(tokens: Token[]): Map<number, number> {
  const starts = new Map<number, number>()
  const outer: Level[] = []
  let level: Level = { isQuery: true, depth: 0, clause: '', joints: [], clauseStart: 0 }

  function endClause(index: number, next: string): void {
    const length = (tokens[index - 1]?.end ?? 0) - (tokens[level.clauseStart]?.start ?? 0)
    if (length > LINE_WIDTH) for (const joint of level.joints) starts.set(joint, level.depth + 1)
    Object.assign(level, { clause: next, joints: [], clauseStart: index })
  }

  tokens.forEach((token, index) => {
    const [before, key, after] = [tokens[index - 1], token, tokens[index + 1]].map(keyOf) as [
      string,
      string,
      string,
    ]
    const startsItem =
      before === ',' ||
      before === 'by' ||
      (index === level.clauseStart + 1 && key !== 'by' && level.clause !== 'with')
    if (level.isQuery && lists.has(level.clause) && startsItem) level.joints.push(index)
    if (key === '(') {
      outer.push(level)
      const depth = level.depth + (indenting.has(level.clause) ? 2 : 1)
      level = { isQuery: subqueries.has(after), depth, clause: '', joints: [], clauseStart: index + 1 }
      if (level.isQuery) starts.set(index + 1, depth)
    } else if (key === ')' && outer.length > 0) {
      endClause(index, '')
      if (level.isQuery) starts.set(index, level.depth - 1)
      level = outer.pop() as Level
    } else if (level.isQuery) {
      const isCall = after === '(' && (joins.has(key) || before === '=') && key !== 'join'
      const isUpsert = key === 'on' && (after === 'conflict' || after === 'duplicate')
      const isClause = clauses.has(key) && !leadIns.has(before) && !isCall
      if (isClause || isUpsert || before === ';' || key === 'with') {
        endClause(index, key)
        if (key !== 'with' || before === ';') starts.set(index, level.depth)
      } else if (key === 'between') level.inBetween = true
      else if (key === 'and' && level.inBetween) level.inBetween = false
      else if (connectives.has(key) && !lists.has(level.clause)) level.joints.push(index)
    }
  })
  endClause(tokens.length, '')
  return starts
}

/** A clause to a line, and the items of a long clause each on their own. */
export function formatSql(statement: Statement): Piece[] {
  const sql = statement.sql.replace(/^[ \t\r\n]+/, '')
  const tokens = tokenize(sql, statement.dialect)
  const starts = lineStarts(tokens)
  return piecesOf(sql, tokens, (gap, index) => {
    // In MySQL, white space would turn two minus signs into a comment.
    if (keyOf(tokens[index - 1]) === '-' && !gap) return gap
    const depth = starts.get(index)
    const comment = gap.trim() && gap
    if (depth !== undefined && index > 0 && !comment.includes('\n')) return comment + lineBreak(depth)
    // SQL joins two strings that a line break parts, and only those.
    return tokens[index]?.kind === 'value' && tokens[index - 1]?.kind === 'value' ? gap : evened(gap)
  })
}
