import { checkOptions } from '../../options/rules'
import type { QueryPlan, QueryRecord } from '../model'
import { errorText } from '../record/error-text'
import { runIn } from './context'
import { cutText } from './cut'
import { type ExplainFlags, sqlRules } from './options'
import { explainMysql } from './plans/mysql'
import { explainPostgres } from './plans/postgres'
import { withSession } from './plans/sessions'
import { findSource } from './plans/sources'
import { explainSqlite } from './plans/sqlite'
import { readStatement } from './plans/statement'
import { analyze } from './text/analysis'

const planners = { postgres: explainPostgres, mysql: explainMysql, sqlite: explainSqlite }
const MAX_PLAN = 100_000
/** Under `analyzeQueries`. The rest can be planned on demand. */
const MAX_PLANS_A_REQUEST = 100

async function takePlan(query: QueryRecord, flags: ExplainFlags): Promise<QueryPlan> {
  // They become SQL text.
  checkOptions(sqlRules, { explainFlags: flags })
  const statement = readStatement(query)
  if (!query.source || query.dialect === 'other') return { error: 'No connection is known for this query.' }
  const source = findSource(query.source)
  if (!source) {
    return {
      error:
        'This process has recorded no query on that database, and connection settings are never stored. Repeat the request in the running app, or set `analyzeQueries`.',
    }
  }
  const planner = planners[query.dialect]
  const plan = await withSession(query.source, source, (session) => planner(session, statement, flags))
  return 'text' in plan ? { ...plan, text: cutText(plan.text, MAX_PLAN) } : plan
}

/** The plan of a recorded query, or the reason why there is none. It never rejects. */
export function explainStored(query: QueryRecord, flags: ExplainFlags): Promise<QueryPlan> {
  return runIn(undefined, () => takePlan(query, flags)).catch((error) => ({ error: errorText(error) }))
}

/** Gives each query its `plan`, as that arrives. */
export async function planQueries(queries: QueryRecord[], flags: ExplainFlags): Promise<void> {
  const plans = new Map<string, Promise<QueryPlan>>()
  const planning = queries.map(async (query) => {
    if (query.error || !query.source || analyze(query.sql, query.dialect).shape === undefined) return
    const key = JSON.stringify([query.source, query.sql, query.params])
    if (!plans.has(key) && plans.size < MAX_PLANS_A_REQUEST) plans.set(key, explainStored(query, flags))
    const plan = await plans.get(key)
    if (plan) query.plan = { ...plan }
  })
  await Promise.all(planning)
}
