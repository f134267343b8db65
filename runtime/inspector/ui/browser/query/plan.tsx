import { useState } from 'preact/hooks'
import type { QueryPlan } from '../../../api/types'
import { apiHref, call } from '../api'
import { CodeBlock } from '../parts/code'
import { Panel } from '../parts/panel'

/** The plan that was stored with the query at `path`, or one taken on demand. */
export function Plan({ path, stored }: { path: string; stored: QueryPlan | undefined }) {
  const [fresh, setFresh] = useState<QueryPlan>()
  const [isBusy, setBusy] = useState(false)
  const plan = fresh ?? stored

  async function explain(): Promise<void> {
    if (isBusy) return
    setBusy(true)
    setFresh(
      await call<QueryPlan>(apiHref(`${path}/plan`), 'POST').catch((error: Error) => ({
        error: error.message,
      })),
    )
    setBusy(false)
  }

  const button = (
    <button type="button" class={plan ? 'button small' : 'button small primary'} onClick={explain}>
      {isBusy ? 'Explaining…' : plan ? 'Explain again' : 'Explain'}
    </button>
  )
  const about =
    plan && 'text' in plan && (fresh ? 'for the database as it is now' : 'recorded with the request')
  return (
    <Panel title="Plan" about={about} tools={button}>
      <div aria-live="polite">
        {!plan && <p class="remark">Ask the database how it runs this query. A write is never run again.</p>}
        {plan && 'error' in plan && <p class="remark bad">{plan.error}</p>}
        {plan && 'text' in plan && (
          <div class="plan">
            <CodeBlock label="Plan" pieces={[[plan.text]]} />
            {plan.note && <p class="remark">{plan.note}</p>}
          </div>
        )}
      </div>
    </Panel>
  )
}
