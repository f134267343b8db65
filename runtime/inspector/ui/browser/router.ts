import { useLayoutEffect, useState } from 'preact/hooks'
import { pageAt } from '../pages'

export type Changes = Record<string, string | number | null | undefined>

export const root = document.getElementById('app') as HTMLElement

const segments = location.pathname.split('/')
const prefix = segments.slice(0, segments.length - Number(root.dataset.depth)).join('/')

/** The inspector's path. With two slashes in front, it would name a host. */
const base = prefix.replace(/^\/+/, '/')

function queryString(changes: Changes, params = new URLSearchParams()): string {
  for (const [name, value] of Object.entries(changes)) {
    if (value === null || value === undefined || value === '') params.delete(name)
    else params.set(name, String(value))
  }
  return String(params) && `?${params}`
}

/** An address below the inspector's path. */
export const href = (path: string, params: Changes = {}): string => base + path + queryString(params)

export const requestPath = (id: string): string => `/requests/${encodeURIComponent(id)}`

export const queryPath = (id: string, index: number): string => `${requestPath(id)}/queries/${index}`

export const currentParams = (): URLSearchParams => new URLSearchParams(location.search)

export const currentPage = () => pageAt(location.pathname.slice(prefix.length))

/** The present address, with some parameters set or removed. */
export const hrefWith = (changes: Changes): string =>
  location.pathname + queryString(changes, currentParams())

/** A page calls this again once its data, and so the target, is there. */
export const scrollToHash = (): void => document.getElementById(location.hash.slice(1))?.scrollIntoView()

export function navigate(to: string, how: 'pushState' | 'replaceState' = 'pushState'): void {
  const from = location.pathname
  history[how](null, '', to)
  dispatchEvent(new Event('navigated'))
  if (location.pathname !== from) {
    scrollTo(0, 0)
    document.querySelector('main')?.focus({ preventScroll: true })
  }
  requestAnimationFrame(scrollToHash)
}

function followLink(event: MouseEvent): void {
  const link = (event.target as Element).closest('a')
  if (!link || event.button || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return
  const to = link.getAttribute('href') ?? ''
  if (!to.startsWith(base) || !pageAt(link.pathname.slice(base.length))) return
  event.preventDefault()
  navigate(to)
}

/** Renders the component, and all below it, again when the address changes. */
export function useRouter(): void {
  const [, setAddress] = useState(location.href)
  useLayoutEffect(() => {
    for (const event of ['popstate', 'navigated']) addEventListener(event, () => setAddress(location.href))
    addEventListener('click', followLink)
  }, [])
}

export function useTitle(title: string): void {
  useLayoutEffect(() => {
    document.title = `${title} · dumpdie`
  }, [title])
}
