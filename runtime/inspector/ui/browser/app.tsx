import type { ComponentChildren } from 'preact'
import { useEffect, useErrorBoundary } from 'preact/hooks'
import type { Health } from '../../api/types'
import type { PageAt } from '../pages'
import { type Loaded, Revision, useHealth } from './api'
import { ClearButton } from './clear'
import { BlockListPage } from './lists/blocks'
import { RequestListPage } from './lists/requests'
import { DeadEnd } from './parts/states'
import { RequestRoute } from './request/route'
import { currentPage, href, useRouter } from './router'
import { SummaryPage } from './summary/page'
import { counted } from './text/figures'

const pages: Record<PageAt['name'], (parts: PageAt['parts']) => ComponentChildren> = {
  requests: () => <RequestListPage />,
  request: ([id = '', query]) => <RequestRoute key={id} id={id} query={query} />,
  summary: () => <SummaryPage />,
  blocks: () => <BlockListPage />,
}

const tabs = [
  { title: 'Requests', path: '/', pages: ['requests', 'request'] },
  { title: 'Summary', path: '/summary', pages: ['summary'] },
  { title: 'Blocks', path: '/blocks', pages: ['blocks'] },
]

function Faults({ data, error }: Loaded<Health>) {
  return (
    <div class="faults" role="status">
      {error && (
        <p class="notice bad">
          <b>Not connected.</b> {error} This page keeps trying.
        </p>
      )}
      {data?.error && (
        <p class="notice bad">
          <b>The store has a fault.</b> {data.error}
          {data.queued > 0 && ` Waiting to be written: ${counted(data.queued, 'request')}.`}
        </p>
      )}
      {!!data?.dropped && (
        <p class="notice">
          <b>{counted(data.dropped, 'request')} dropped</b> since the store was last cleared: served as usual,
          but not recorded.
        </p>
      )}
    </div>
  )
}

/** A store outlives releases and can be edited, so one odd record must not blank the whole page. */
function Guard({ children }: { children: ComponentChildren }) {
  const [error, reset] = useErrorBoundary()
  useEffect(() => reset(), [location.href])
  return error ? <DeadEnd title="This page cannot be shown">{String(error)}</DeadEnd> : children
}

export function App() {
  useRouter()
  const health = useHealth()
  const store = health.data
  const page = currentPage()
  return (
    <Revision.Provider value={store?.revision ?? undefined}>
      <header class="top">
        <div>
          <a class="skip" href="#main">
            Skip to the content
          </a>
          <span class="brand">
            <svg viewBox="0 0 16 16" aria-hidden="true">
              <rect width="16" height="16" rx="4" />
              <path d="M4.5 4.5h0M8 8h0M11.5 11.5h0" />
            </svg>
            <span>dumpdie</span>
          </span>
          <nav aria-label="Inspector">
            {tabs.map(({ title, path, pages }) => (
              <a
                key={path}
                href={href(path)}
                aria-current={page && pages.includes(page.name) ? 'page' : undefined}
              >
                {title}
              </a>
            ))}
          </nav>
          <ClearButton store={store} />
        </div>
      </header>
      <main id="main" tabIndex={-1}>
        <Faults {...health} />
        <Guard>
          {page ? (
            pages[page.name](page.parts)
          ) : (
            <DeadEnd title="No such page">The inspector has nothing at this address.</DeadEnd>
          )}
        </Guard>
      </main>
      <footer class="bottom">
        <span>
          {typeof store?.requests === 'number' && `${counted(store.requests, 'request')} in `}
          <code>{store?.location}</code>
        </span>
        <span class="wide">
          <kbd>/</kbd> search <kbd>j</kbd> <kbd>k</kbd> next and previous row
        </span>
      </footer>
    </Revision.Provider>
  )
}
