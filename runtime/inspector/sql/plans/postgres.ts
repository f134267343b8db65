import type { QueryPlan } from '../../model'
import type { ExplainFlags } from '../options'
import type { Row, Session } from '../raw-query'
import { STATEMENT_TIMEOUT_MS } from './limits'
import { calledNames, type Statement } from './statement'

/** Those that PostgreSQL refuses without ANALYZE. */
const NEED_ANALYZE = ['analyze', 'timing', 'wal']
const MAX_PARAMETERS = 65_535
const CALL = /(?<![\w$])([\w$]+)\(|"([^"]+)"\(/g

function explain(flags: ExplainFlags, analyze: boolean): string {
  const options = Object.entries({ format: 'text', ...flags })
    .filter(([name, value]) => value !== undefined && (analyze || !NEED_ANALYZE.includes(name)))
    .map(([name, value]) => `${name} ${value}`)
  return `EXPLAIN (${options.join(', ')})`
}

function textOf(rows: Row[]): string {
  const cells = Array.from(rows, (row) => Object.values(row)[0])
  return cells.map((cell) => (typeof cell === 'string' ? cell : JSON.stringify(cell, null, 2))).join('\n')
}

/** The server refuses any write in here, and a lock that the app holds is not queued for. */
async function readOnly<Result>(session: Session, body: () => Promise<Result>): Promise<Result> {
  await session.run('BEGIN READ ONLY')
  try {
    await session.run(
      `SELECT set_config('statement_timeout', '${STATEMENT_TIMEOUT_MS}', true), set_config('lock_timeout', '50', true)`,
    )
    return await body()
  } finally {
    await session.run('ROLLBACK')
  }
}

/** A volatile function may act beyond the transaction. The verbose plan shows those within views too. */
async function volatileCall(session: Session, { sql, params, tokens }: Statement): Promise<unknown> {
  const plan = textOf(await session.run(`EXPLAIN (VERBOSE) ${sql}`, params))
  const names = [...calledNames(tokens), ...Array.from(plan.matchAll(CALL), (call) => call[1] ?? call[2])]
  const [found] = await session.run(
    "SELECT proname FROM pg_catalog.pg_proc WHERE provolatile = 'v' AND proname = ANY (string_to_array($1, E'\\n')) LIMIT 1",
    [names.join('\n')],
  )
  return found && Object.values(found)[0]
}

async function genericPlan(
  session: Session,
  { sql, tokens }: Statement,
  flags: ExplainFlags,
): Promise<QueryPlan> {
  const numbers = tokens.filter(({ kind }) => kind === 'placeholder').map(({ text }) => Number(text.slice(1)))
  const nulls = Array(Math.min(MAX_PARAMETERS, Math.max(...numbers))).fill('NULL')
  // A prepared statement outlives a rollback, and behind a pooler the next transaction is somebody else's.
  const text = await readOnly(session, async () => {
    await session.run('SET LOCAL plan_cache_mode = force_generic_plan')
    await session.run(`PREPARE dumpdie_plan AS ${sql}`)
    await session.run('SAVEPOINT prepared')
    try {
      return textOf(await session.run(`${explain(flags, false)} EXECUTE dumpdie_plan(${nulls.join()})`))
    } finally {
      await session.run('ROLLBACK TO prepared')
      await session.run('DEALLOCATE dumpdie_plan')
    }
  })
  return { text, note: 'A generic plan: the values that the query ran with were not kept whole.' }
}

export async function explainPostgres(
  session: Session,
  statement: Statement,
  flags: ExplainFlags,
): Promise<QueryPlan> {
  if (!statement.params) return genericPlan(session, statement, flags)
  const plan = async (analyze: boolean): Promise<string> =>
    textOf(await session.run(`${explain(flags, analyze)} ${statement.sql}`, statement.params))
  if (!flags.analyze) return { text: await readOnly(session, () => plan(false)) }
  const volatile = statement.reads && (await readOnly(session, () => volatileCall(session, statement)))
  let reason = volatile ? `it calls ${volatile}(), which is volatile` : 'the statement writes or locks'
  if (statement.reads && !volatile) {
    try {
      return { text: await readOnly(session, () => plan(true)) }
    } catch (error) {
      // The code alone: a note is not masked, and the message may quote a value.
      reason = `run again, read-only and with a time limit, it failed with ${(error as { code?: string }).code}`
    }
  }
  return { text: await readOnly(session, () => plan(false)), note: `Not analyzed: ${reason}.` }
}
