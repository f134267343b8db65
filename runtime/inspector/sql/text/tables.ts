import type { Dialect } from '../raw-query'
import { isName, keyOf, type Token, words } from './tokens'

/** One depth of brackets. */
interface Level {
  /** The statement's first keyword, or its latest verb. Without one, FROM belongs to a function such as EXTRACT. */
  verb: string
  /** What the next name is: a `source` may be a function or a CTE, a `target` is always a table. */
  expects: 'source' | 'target' | 'cte' | undefined
  /** What a comma leads to. */
  list: Level['expects']
  recursive: boolean
  /** The CTE being defined. Unless it is recursive, its name still means the table until its body ends. */
  defining: string | undefined
  ctes: string[]
}

interface Walk {
  sql: string
  tokens: Token[]
  dialect: Dialect
  levels: Level[]
  ctes: Map<string, number>
  tables: Map<string, string>
  joins: number
}

const MODIFIERS = words('only if not exists table low_priority high_priority or into')
/** Modifiers that are not reserved, with the word that they follow. Anywhere else they name a table. */
const PHRASES =
  /^(?:or (?:rollback|abort|replace|fail|ignore)|(?:insert|replace) delayed|(?:insert|update|delayed|\w+_priority) ignore)$/
const TEMPORARY = words('temporary temp unlogged')
const TAKES_QUERY = words('insert replace create')
const NOT_TABLES = words('select with values dual stdin stdout outfile dumpfile set')
const ENDS_LIST =
  words(`where group having order limit offset fetch for union intersect except window returning
  set values into do duplicate when`)
const READS_FROM = words('select delete update')
const DEFINES = words('create alter drop lock analyze optimize')
/** What stands before the verb of a statement, as against FOR UPDATE or ON DELETE. */
const BEFORE_VERB = words('; ( ) explain analyze verbose plan')

const newLevel = (): Level => ({
  verb: '',
  expects: undefined,
  list: undefined,
  recursive: false,
  defining: undefined,
  ctes: [],
})

function expect(level: Level, what: Level['expects'], list?: Level['list']): void {
  level.expects = what
  level.list = list
}

function declare(walk: Walk, level: Level, name: string): void {
  level.ctes.push(name)
  walk.ctes.set(name, (walk.ctes.get(name) ?? 0) + 1)
}

function leave(walk: Walk): void {
  for (const name of walk.levels.pop()?.ctes ?? []) walk.ctes.set(name, (walk.ctes.get(name) as number) - 1)
}

/** Reads `schema.table`, and gives the index of its last token. */
function readTable(walk: Walk, level: Level, first: number): number {
  const { tokens, sql, dialect } = walk
  const spell = ({ kind, text, start, end }: Token): string =>
    kind === 'name' || dialect === 'postgres' ? text : sql.slice(start, end)
  let name = spell(tokens[first] as Token)
  let last = first
  for (; keyOf(tokens[last + 1]) === '.' && isName(tokens[last + 2]); last += 2) {
    name += `.${spell(tokens[last + 2] as Token)}`
  }
  const key = name.toLowerCase()
  const other = level.expects === 'source' && (keyOf(tokens[last + 1]) === '(' || walk.ctes.get(key))
  if (!other && !walk.tables.has(key)) walk.tables.set(key, name)
  level.expects = undefined
  return last
}

function isModifier({ tokens }: Walk, level: Level, at: number): boolean {
  const [before, word] = [keyOf(tokens[at - 1]), keyOf(tokens[at])]
  if (word === 'lateral') return true
  if (!isName(tokens[at + 1])) return false
  if (TEMPORARY.has(word)) return level.verb === 'select' && before === 'into'
  return MODIFIERS.has(word) || PHRASES.test(`${before} ${word}`)
}

function readSymbol(walk: Walk, level: Level, symbol: string): void {
  if (symbol === '(' || symbol === '[') {
    const inner = newLevel()
    // FROM (a JOIN b)
    if (level.expects === 'source') expect(inner, 'source', 'source')
    walk.levels.push(inner)
  } else if ((symbol === ')' || symbol === ']') && walk.levels.length > 1) {
    leave(walk)
    const outer = walk.levels.at(-1) as Level
    if (outer.defining && level.verb) {
      declare(walk, outer, outer.defining)
      outer.defining = undefined
    }
  } else if (symbol === ';') {
    while (walk.levels.length) leave(walk)
    walk.levels.push(newLevel())
  }
  level.expects = symbol === ',' ? level.list : undefined
  if (level.expects === 'source') walk.joins++
}

function readVerb(level: Level, word: string, next: string): void {
  level.verb = word
  expect(level, undefined)
  if (word === 'update') expect(level, 'target', 'source')
  else if (word === 'truncate') expect(level, 'target', 'target')
  else if (word === 'with') expect(level, 'cte', 'cte')
  else if (next !== '(' && ['insert', 'replace', 'merge', 'copy', 'table'].includes(word)) {
    expect(level, word === 'table' ? 'source' : 'target')
  }
}

function readKeyword(walk: Walk, level: Level, at: number): void {
  const { tokens } = walk
  const [before, word, next] = [keyOf(tokens[at - 1]), keyOf(tokens[at]), keyOf(tokens[at + 1])]
  const opens =
    ((at === 0 || BEFORE_VERB.has(before)) &&
      (level.verb === '' || level.verb === 'with' || level.verb === 'explain')) ||
    (word === 'with' && TAKES_QUERY.has(level.verb))
  if (word === 'select' || (opens && isVerb(word, next, level))) readVerb(level, word, next)
  else if (word === 'join' || (word === 'straight_join' && level.list === 'source')) {
    if (before === 'for') return
    walk.joins++
    expect(level, 'source', 'source')
  } else if (word === 'from') {
    const compares = before === 'distinct' && ['is', 'not'].includes(keyOf(tokens[at - 2]))
    if (compares || !READS_FROM.has(level.verb)) return
    if (level.verb === 'update') walk.joins++
    expect(level, level.verb === 'delete' ? 'target' : 'source', 'source')
  } else if (word === 'using' && (level.verb === 'merge' || (level.verb === 'delete' && next !== '('))) {
    walk.joins++
    expect(level, 'source', 'source')
  } else if (word === 'into' && level.verb === 'select' && walk.dialect === 'postgres')
    expect(level, 'target')
  else if (word === 'table' && DEFINES.has(level.verb)) {
    expect(level, 'target', level.verb === 'drop' ? 'target' : undefined)
  } else if (word === 'index' && level.verb === 'create') level.verb = 'index'
  else if (word === 'on' && level.verb === 'index') expect(level, 'target')
  else if (ENDS_LIST.has(word)) expect(level, undefined)
}

const VERBS = words('with update delete insert replace merge truncate copy table values explain')

function isVerb(word: string, next: string, level: Level): boolean {
  // REPLACE(), INSERT() and TRUNCATE() are functions too, and a column may be called "copy".
  if (word !== 'values' && word !== 'update' && next === '(' && word !== 'explain' && word !== 'copy')
    return false
  return VERBS.has(word) || (DEFINES.has(word) && level.verb !== 'explain')
}

function readCte(walk: Walk, level: Level, token: Token): void {
  if (keyOf(token) === 'recursive') {
    level.recursive = true
    return
  }
  const name = token.text.toLowerCase()
  level.expects = undefined
  if (level.recursive || walk.dialect === 'sqlite') declare(walk, level, name)
  else level.defining = name
}

/** The tables that a text names, in order, and how many joins it has. It reads any text, valid or not. */
export function findTables(
  sql: string,
  tokens: Token[],
  dialect: Dialect,
): { tables: string[]; joins: number } {
  const walk: Walk = {
    sql,
    tokens,
    dialect,
    levels: [newLevel()],
    ctes: new Map(),
    tables: new Map(),
    joins: 0,
  }
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at] as Token
    const level = walk.levels.at(-1) as Level
    const key = keyOf(token)
    if (token.kind === 'symbol') readSymbol(walk, level, key)
    else if (!isName(token)) level.expects = undefined
    else if (level.expects === 'cte') readCte(walk, level, token)
    else if (level.expects && isModifier(walk, level, at)) continue
    else if (level.expects && !NOT_TABLES.has(key)) at = readTable(walk, level, at)
    else if (keyOf(tokens[at - 1]) !== '.') {
      level.expects = undefined
      readKeyword(walk, level, at)
    }
  }
  return { tables: [...walk.tables.values()], joins: walk.joins }
}
