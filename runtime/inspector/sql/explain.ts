import type { QueryPlan, QueryRecord } from '../model'
import type { ExplainFlags } from './options'

export async function explainStored(_query: QueryRecord, _flags: ExplainFlags): Promise<QueryPlan> {
  return { error: 'No connection is known for this query.' }
}
