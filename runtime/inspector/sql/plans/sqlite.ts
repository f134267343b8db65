import type { QueryPlan } from '../../model'
import type { Params, Session } from '../raw-query'
import type { Statement } from './statement'

/** The drivers name parameters in different ways, and all take a list for `?`. Only text and numbers are safe to bind. */
function positional({ sql, tokens, params = [] }: Statement): { sql: string; values: unknown[] } {
  const isNamed = (value: unknown): boolean => value?.constructor === Object
  const given: unknown[] = Array.isArray(params) ? params : [params]
  const named = (given.find(isNamed) ?? {}) as Exclude<Params, unknown[]>
  const list = given.filter((value) => !isNamed(value))
  const values: unknown[] = []
  let text = ''
  let copied = 0
  let next = 0
  for (const token of tokens) {
    if (token.kind !== 'placeholder') continue
    const name = token.text.slice(1)
    const value = named[token.text] ?? named[name] ?? list[/^\d+$/.test(name) ? Number(name) - 1 : next++]
    values.push(typeof value === 'string' || typeof value === 'number' ? value : null)
    text += `${sql.slice(copied, token.start)}?`
    copied = token.end
  }
  return { sql: text + sql.slice(copied), values }
}

export async function explainSqlite(session: Session, statement: Statement): Promise<QueryPlan> {
  const { sql, values } = positional(statement)
  const depths = new Map<unknown, number>()
  const lines = (await session.run(`EXPLAIN QUERY PLAN ${sql}`, values)).map((row) => {
    const [id, parent, , detail] = Object.values(row)
    const depth = (depths.get(parent) ?? -1) + 1
    depths.set(id, depth)
    return `${'  '.repeat(depth)}${detail}`
  })
  return { text: lines.join('\n') || 'No table is searched.' }
}
