import './labels.css'
import type { ComponentChildren } from 'preact'
import type { Linked } from '../../../api/types'
import { formatMoment, formatMs, percent } from '../text/figures'

type Tone = 'good' | 'warn' | 'bad' | 'info' | 'plain'

export const Tag = ({ tone, children }: { tone: Tone; children: ComponentChildren }) => (
  <span class={`badge ${tone}`}>{children}</span>
)

export const Method = ({ method }: { method: string }) => (
  <span class="verb" data-method={method}>
    {method}
  </span>
)

export function Status({ status }: { status: number | null }) {
  if (status === null) return <Tag tone="plain">none</Tag>
  return (
    <Tag tone={status >= 500 ? 'bad' : status >= 400 ? 'warn' : status >= 300 ? 'info' : 'good'}>
      {status}
    </Tag>
  )
}

export function Moment({ at }: { at: number }) {
  const date = new Date(at)
  return (
    <time dateTime={date.toISOString()} title={date.toString()}>
      {formatMoment(at)}
    </time>
  )
}

/** `file:line`, as a link to the editor where there is one. */
export function Place({ at }: { at: Linked & { line: number | null } }) {
  if (at.shortFile === null) return null
  const text = at.line === null ? at.shortFile : `${at.shortFile}:${at.line}`
  if (!at.editorUrl) return <span class="where">{text}</span>
  return (
    <a class="where" href={at.editorUrl} title="Open in the editor">
      {text}
    </a>
  )
}

/** A duration, with a bar for its share of `most`. `sqlMs` of it is in the colour of SQL. */
export const Duration = ({ ms, most, sqlMs = 0 }: { ms: number; most: number; sqlMs?: number }) => (
  <span class="timed">
    {formatMs(ms)}
    <span class="gauge wide" title={sqlMs > 0 ? `${formatMs(sqlMs)} in SQL` : undefined}>
      <span style={{ width: percent(ms, most) }}>
        <span style={{ width: percent(Math.min(sqlMs, ms), ms) }} />
      </span>
    </span>
  </span>
)

export const None = () => <span class="quiet">–</span>

export type Fact = [name: string, value: ComponentChildren, detail?: ComponentChildren]

/** The headline figures of a page. */
export const Facts = ({ facts }: { facts: Fact[] }) => (
  <dl class="card facts">
    {facts.map(([name, value, detail]) => (
      <div key={name}>
        <dt>{name}</dt>
        <dd>
          <b>{value}</b> <span>{detail}</span>
        </dd>
      </div>
    ))}
  </dl>
)
