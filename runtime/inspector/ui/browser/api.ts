import { createContext } from 'preact'
import { useContext, useEffect, useRef, useState } from 'preact/hooks'
import type { ApiFailure, Health } from '../../api/types'
import { type Changes, href } from './router'

const POLL_MS = 1000
// Longer than the API waits for its store, whose own message says more.
const TIMEOUT_MS = 20_000
const MAX_REMEMBERED = 12

/** Recent replies, so that Back shows a page at once and the browser can restore its scroll position. */
const remembered = new Map<string, unknown>()

export const apiHref = (path: string, params?: Changes): string => href(`/api${path}`, params)

/** Rejects with an error whose message can be shown. */
export async function call<Reply>(url: string, method = 'GET'): Promise<Reply> {
  // By the origin: `fetch` refuses a relative address on a page that was opened with a password in its own.
  const response = await fetch(location.origin + url, {
    method,
    headers: { accept: 'application/json' },
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch(() => {
    throw new Error('The app does not answer. It may be stopped, restarting or paused in a debugger.')
  })
  const { ok, status, headers } = response
  const type = headers.get('content-type') ?? ''
  if (type.includes('json')) {
    const reply = await response.json()
    if (ok) return reply
    throw new Error(String((reply as ApiFailure).error ?? `The server answered ${status}.`))
  }
  const reason = !ok && type.startsWith('text/plain') ? (await response.text()).slice(0, 600) : ''
  throw new Error(reason || `The server answered ${status}, and not with the inspector's data.`)
}

export async function clearStore(): Promise<void> {
  await call(apiHref('/requests'), 'DELETE')
  remembered.clear()
}

export interface Loaded<Data> {
  data?: Data
  error?: string
}

/** The store's state, read every second while the page is in sight. */
export function useHealth(): Loaded<Health> {
  const [health, setHealth] = useState<Loaded<Health>>({})
  useEffect(() => {
    const keep = (next: Loaded<Health>) =>
      setHealth((last) => (JSON.stringify(last) === JSON.stringify(next) ? last : next))
    async function poll(): Promise<void> {
      await call<Health>(apiHref('/health')).then(
        (data) => keep({ data }),
        (error: Error) => keep({ error: error.message }),
      )
      // A hidden page gets no frames.
      setTimeout(requestAnimationFrame, POLL_MS, poll)
    }
    poll()
  }, [])
  return health
}

/** The store's revision; undefined while it cannot be read. */
export const Revision = createContext<string | undefined>(undefined)

function remember(url: string, data: unknown): void {
  remembered.delete(url)
  remembered.set(url, data)
  if (remembered.size > MAX_REMEMBERED) remembered.delete(remembered.keys().next().value as string)
}

/**
 * Reads `url`, and shows the last data meanwhile. When the store changes, it reads again if it is `live` or
 * has failed.
 */
export function useApi<Data>(url: string, live = false): Loaded<Data> & { retry(): void } {
  const revision = useContext(Revision)
  const [state, setState] = useState<Loaded<Data> & { url?: string }>({})
  const last = useRef({ url: '', revision, isRunning: false })

  async function read(): Promise<void> {
    const reading = { url, revision, isRunning: true }
    last.current = reading
    const result: Loaded<Data> = await call<Data>(url).then(
      (data) => ({ data }),
      (error: Error) => ({ error: error.message }),
    )
    if (last.current !== reading) return
    reading.isRunning = false
    if (result.data) remember(url, result.data)
    setState((shown) => ({ ...(live && shown.url === url && { data: shown.data }), ...result, url }))
  }

  useEffect(() => {
    // One read at a time, so that steady traffic does not pile them up on a slow store.
    const isStale = last.current.revision !== revision && !last.current.isRunning
    if (last.current.url !== url || (isStale && (live || state.error))) read()
  }, [url, revision, state])

  if (state.url === url) return { ...state, retry: read }
  return { data: (remembered.get(url) as Data | undefined) ?? state.data, retry: read }
}
