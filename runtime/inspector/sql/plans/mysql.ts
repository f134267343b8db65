import type { QueryPlan } from '../../model'
import type { ExplainFlags } from '../options'
import type { Row, Session } from '../raw-query'
import { keyOf, words } from '../text/tokens'
import { STATEMENT_TIMEOUT_MS } from './limits'
import { mysqlValues } from './mysql-values'
import { calledNames, type Statement } from './statement'

/** Built in, and with an effect that no rollback undoes. */
const ACTS = words('nextval setval get_lock release_lock release_all_locks')
const WAITS = words('sleep benchmark')

function textOf(rows: Row[]): string {
  const names = Object.keys(rows[0] ?? {})
  const cells = rows.map((row) =>
    Object.values(row).map((cell) =>
      cell?.constructor === Object ? JSON.stringify(cell, null, 2) : String(cell ?? 'NULL'),
    ),
  )
  if (names.length === 1) return cells.join('\n')
  const table = [names, ...cells]
  const widths = names.map((_, column) => Math.max(...table.map((row) => row[column]?.length ?? 0)))
  return table
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n')
}

/** EXPLAIN reads a row that it finds by a unique key, and under FOR UPDATE it would lock that row. */
function withoutLocking({ sql, tokens }: Statement): string {
  const at = tokens.findLastIndex((token, index) =>
    ['for update', 'for share', 'lock in'].includes(`${keyOf(token)} ${keyOf(tokens[index + 1])}`),
  )
  const isLast = at > 0 && !tokens.slice(at).some((token) => keyOf(token) === ')')
  return isLast ? sql.slice(0, tokens[at]?.start) : sql
}

/** The name of something in the statement that may do more than read. */
async function hiddenEffect(session: Session, { tokens, tables }: Statement): Promise<unknown> {
  if (tokens.some((token, at) => keyOf(token) === 'next' && keyOf(tokens[at + 1]) === 'value'))
    return 'NEXT VALUE'
  const called = calledNames(tokens)
  const builtIn = called.find((name) => ACTS.has(name))
  if (builtIn) return builtIn
  const [found] = await session.run(
    `SELECT routine_name FROM information_schema.routines WHERE routine_type = 'FUNCTION' AND routine_name IN (?)
     UNION ALL SELECT table_name FROM information_schema.tables WHERE table_type = 'VIEW' AND table_name IN (?)`,
    [
      ['', ...called],
      ['', ...tables.map((table) => table.split('.').at(-1))],
    ],
  )
  return found && Object.values(found)[0]
}

function explain(mariadb: boolean, analyze: boolean, json: boolean): string {
  if (analyze && !mariadb) return 'EXPLAIN ANALYZE'
  return `${analyze ? 'ANALYZE' : 'EXPLAIN'}${json ? ' FORMAT=JSON' : ''}`
}

/**
 * These servers run stored functions and subqueries while they plan. So a read is planned in a read-only
 * transaction. A write cannot be, and is planned only if it calls nothing that could act.
 */
export async function explainMysql(
  session: Session,
  statement: Statement,
  flags: ExplainFlags,
): Promise<QueryPlan> {
  if (!statement.params) {
    return {
      error: 'The values that the query ran with were not kept whole, and this server has no generic plans.',
    }
  }
  const [version] = await session.run('SELECT VERSION() AS version')
  const mariadb = /mariadb/i.test(String(version?.version))
  const limit = mariadb
    ? `max_statement_time = ${STATEMENT_TIMEOUT_MS / 1000}`
    : `max_execution_time = ${STATEMENT_TIMEOUT_MS}`
  await session.run(`SET SESSION ${limit}, lock_wait_timeout = 0, innodb_lock_wait_timeout = 0`)
  const sql = withoutLocking(statement)
  const selects = statement.reads || keyOf(statement.tokens[0]) === 'select'
  const effect = !selects || flags.analyze ? await hiddenEffect(session, statement) : undefined
  if (!selects && effect) return { error: `The server might run ${effect} to plan this write.` }
  const called = calledNames(statement.tokens)
  if (called.includes('get_lock')) return { error: 'The server might run get_lock to plan this query.' }
  const risk = effect ?? called.find((name) => WAITS.has(name))
  const analyze = Boolean(flags.analyze) && statement.reads && !risk
  // At this level, what a write's subqueries read is not locked.
  await session.run('SET TRANSACTION ISOLATION LEVEL READ COMMITTED')
  await session.run(selects ? 'START TRANSACTION READ ONLY' : 'START TRANSACTION')
  try {
    const values = mysqlValues(statement.tokens, statement.params)
    const text = textOf(
      await session.run(`${explain(mariadb, analyze, flags.format === 'json')} ${sql}`, values),
    )
    if (!flags.analyze || analyze) return { text }
    return {
      text,
      note: `Not analyzed: ${risk ? `${risk} may do more than read` : 'the statement writes or locks'}.`,
    }
  } finally {
    await session.run('ROLLBACK')
  }
}
