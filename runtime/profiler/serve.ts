import { terminalText } from '../render/terminal-text'
import { preferredFormat } from '../request/accept'
import { answer } from '../request/answer'
import { type Held, holdResponse } from '../request/hold'
import { reportError } from '../request/report'
import type { Reply, Scope } from '../request/scope'
import { backends } from './backends'
import { cutOffNote, profileRequest } from './capture'
import { BadChoice, readChoices, readValue, word } from './choices'
import { helpText } from './help'
import type { ProfilerSettings } from './options'
import { type Selection, SlowPattern, type Sort, sorts } from './rows'
import { renderView, type View, type ViewOptions, viewNames } from './views'

interface Order {
  view: View | 'help'
  selection: Selection
  settings: ProfilerSettings
}

const VALUES = [...viewNames, 'help' as const, ...(Object.keys(sorts) as Sort[])]

const plain = (status: number, body: string): Reply => ({
  status,
  headers: { 'content-type': 'text/plain; charset=utf-8' },
  body,
})

const refuse = (reason: string, { params }: ProfilerSettings): Reply =>
  plain(400, `dumpdie: ${terminalText(reason)}\nSee ?${params.profile}=help.\n`)

function readOrder(query: URLSearchParams, defaults: ProfilerSettings): Order {
  const { params } = defaults
  const value = readValue(params.profile, query.get(params.profile) || 'pdf', word(VALUES))
  const { pattern, fraction, maxCalls, ...how } = readChoices(params, (name) => query.get(name) ?? undefined)
  const settings = { ...defaults, ...how }
  const reason = value !== 'help' && backends[settings.backend]().unavailable?.()
  if (reason) throw new BadChoice(`"${params.backend}" is ${settings.backend}. ${reason}`)
  const sorted = Object.hasOwn(sorts, value)
  const selection = { sort: sorted ? (value as Sort) : 'cumulative', pattern, fraction, maxCalls }
  return { view: sorted ? 'table' : (value as View), selection, settings }
}

/** Each link makes the request again, which a browser can do only for a GET. */
function linksOf({ req }: Scope, query: URLSearchParams, { view, settings }: Order): ViewOptions {
  if (req.method !== 'GET') return {}
  const { params, clock, countCalls, backend } = settings
  const href = (changes: Record<string, string | null>): string => {
    const changed = new URLSearchParams(query)
    for (const [name, value] of Object.entries(changes))
      value === null ? changed.delete(name) : changed.set(name, value)
    return `?${changed}`
  }
  const everyRow = { [params.fraction]: '1', [params.pattern]: null, [params.maxCalls]: null }
  const variants: Record<string, string> = view === 'table' ? { 'Every row': href(everyRow) } : {}
  variants[clock === 'cpu' ? 'Wall clock' : 'CPU clock'] = href({
    [params.clock]: clock === 'cpu' ? 'wall' : 'cpu',
  })
  if (backend === 'sample') {
    variants[countCalls ? 'Without counts' : 'With counts'] = href({
      [params.countCalls]: String(!countCalls),
    })
  }
  return { link: (other) => href({ [params.profile]: other === 'table' ? 'cumulative' : other }), variants }
}

function outcomeOf({ error, died }: Scope, { status, location, unfinished }: Held): string | undefined {
  if (died) return 'dd() stopped the request. Its dumps are in the terminal.'
  const thrown = error && reportError(error.value)
  if (thrown) return `The request failed with ${thrown.name}: ${thrown.message.slice(0, 300)}`
  if (unfinished || status < 300) return undefined
  return `The app answered ${status}${location ? `, with a redirect to ${location}` : ''}.`
}

/** Runs an authorised request that has our parameter, and answers with its profile. */
export function serveProfile(
  scope: Scope,
  query: URLSearchParams,
  defaults: ProfilerSettings,
  next: () => void,
): void {
  let order: Order
  try {
    order = readOrder(query, defaults)
  } catch (error) {
    if (!(error instanceof BadChoice)) throw error
    answer(scope, refuse(error.message, defaults))
    return
  }
  const { view, selection, settings } = order
  if (view === 'help') {
    answer(scope, plain(200, helpText(defaults)))
    return
  }
  scope.framework.hideParams(scope, Object.values(settings.params))
  const options = { page: scope.settings.dump, format: preferredFormat(scope.req), selection }

  profileRequest(scope, settings, next, (capture) => {
    let cutOff: string | undefined
    const hold = holdResponse(scope, 'profiler', async (held) => {
      const profile = capture.stop(cutOff ?? outcomeOf(scope, held))
      clearTimeout(timer)
      if (held.aborted) return plain(200, '')
      try {
        return await renderView(profile, view, { ...options, ...linksOf(scope, query, order) })
      } catch (error) {
        if (!(error instanceof SlowPattern)) throw error
        return refuse(`"${settings.params.pattern}" ${error.message}`, settings)
      }
    })
    if (!hold) {
      capture.stop()
      return
    }
    const timer = setTimeout(() => {
      cutOff = cutOffNote(settings)
      hold.finish()
    }, settings.timeout)
  })
}
