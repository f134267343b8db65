// The parts of a report, other than its dumps, that both the page and the panel show.
import { projectPath } from '../stack/project-paths'
import { renderPlace } from './editor'
import { escapeHtml } from './escape'
import type { PageOptions } from './options'
import type { Report, ReportedError } from './report'

export const plural = (count: number, one: string, many = `${one}s`): string =>
  `${count.toLocaleString('en-US')} ${count === 1 ? one : many}`

export const renderDropped = ({ dropped, droppedBy = 'maxDumps' }: Report): string =>
  dropped > 0
    ? `<p class="notice">${plural(dropped, 'more dump')} not shown. The <code>${droppedBy}</code> option sets how much a request keeps.</p>`
    : ''

/** The request's figures, as a link to its page in the inspector. */
export function renderInspectorLink({ inspector }: Report): string {
  if (!inspector) return ''
  const { url, durationMs, queryCount } = inspector
  const time = `${durationMs.toFixed(durationMs < 10 ? 1 : 0)} ms`
  return `<a class="inspect" href="${escapeHtml(url)}" title="Open this request in the inspector">${time} · ${plural(queryCount, 'query', 'queries')} · Inspect</a>`
}

function renderFrames({ frames }: ReportedError, options: Required<PageOptions>): string {
  const items = frames.map((frame) => {
    // A package's file is known by what follows node_modules, however far away that is installed.
    const label = projectPath(frame.file).replace(/^.*node_modules\//, '')
    const name = escapeHtml(frame.name || '(anonymous)')
    return `<li${frame.app ? ' class="app"' : ''}><code>${name}</code> ${renderPlace(label, frame, options)}`
  })
  return items.length ? `<ol class="frames">${items.join('')}</ol>` : ''
}

function errorCard(error: ReportedError, lead: string, options: Required<PageOptions>): string {
  const message = error.message && `<span>: </span>${escapeHtml(error.message)}`
  const raw =
    error.stack &&
    `<details class="raw"${error.frames.length ? '' : ' open'}><summary>Stack as text</summary><pre>${escapeHtml(error.stack)}</pre></details>`
  return `<div class="error"><h2>${lead}<b>${escapeHtml(error.name || 'Thrown')}</b>${message}</h2>${renderFrames(error, options)}${raw}</div>`
}

export const renderError = ({ error, causes = [] }: Report, options: Required<PageOptions>): string =>
  error
    ? errorCard(error, '', options) + causes.map((cause) => errorCard(cause, 'Caused by ', options)).join('')
    : ''
