import type { ComponentChildren } from 'preact'
import { href, useTitle } from '../router'

export const Empty = ({ title, children }: { title: string; children: ComponentChildren }) => (
  <div class="card state">
    <h2>{title}</h2>
    {children}
  </div>
)

/** What stands in for data that has not come. */
export function Pending({ error, retry }: { error?: string; retry(): void }) {
  if (!error)
    return (
      <p class="state loading" role="status">
        Loading…
      </p>
    )
  return (
    <Empty title="This could not be loaded">
      <p role="alert">{error}</p>
      <button type="button" class="button" onClick={retry}>
        Try again
      </button>
    </Empty>
  )
}

/** A whole page that has nothing to show. */
export function DeadEnd({ title, children }: { title: string; children: ComponentChildren }) {
  useTitle(title)
  return (
    <div class="card state">
      <h1>{title}</h1>
      <p>{children}</p>
      <a class="button" href={href('/')}>
        All requests
      </a>
    </div>
  )
}
