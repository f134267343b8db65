import type { Report } from '../render/report'
import { shared } from '../shared'
import { type Format, preferredFormat } from './accept'
import { type Held, holdResponse } from './hold'
import { reportOf } from './report'
import type { Hold, Reply, Scope } from './scope'
import { markShown, printDumps } from './terminal'

/** A handler that dumps and then hangs is a likely bug to be chasing. */
const PATIENCE_MS = 5000

const renderers: Record<Format, (report: Report, scope: Scope) => Pick<Reply, 'headers' | 'body'>> = {
  html(report, { settings }) {
    const { renderPage } = require('../render/page') as typeof import('../render/page')
    const { html, csp } = renderPage(report, settings.dump)
    return {
      headers: { 'content-type': 'text/html; charset=utf-8', 'content-security-policy': csp },
      body: html,
    }
  },
  json(report) {
    const { renderJson } = require('../render/json') as typeof import('../render/json')
    return { headers: { 'content-type': 'application/json; charset=utf-8' }, body: renderJson(report) }
  },
  text(report) {
    const { renderText } = require('../render/text') as typeof import('../render/text')
    return {
      headers: { 'content-type': 'text/plain; charset=utf-8' },
      body: renderText(report, { color: false }),
    }
  },
}

const waiting = shared('waitingDumps', () => {
  const scopes = new Set<Scope>()
  process.on('exit', () => {
    for (const scope of scopes) printDumps(scope, 'the process ended before the response did.')
  })
  return scopes
})

/** Makes sure that a request's dumps are printed if its response never comes. Call the result when it does. */
export function guardDumps(scope: Scope): () => void {
  const timer = setTimeout(
    printDumps,
    PATIENCE_MS,
    scope,
    'no response yet. These are its dumps so far.',
  ).unref()
  waiting.add(scope)
  return () => {
    clearTimeout(timer)
    waiting.delete(scope)
  }
}

function replyWithDumps(scope: Scope, { status, location, unfinished, aborted }: Held): Reply {
  if (aborted) {
    printDumps(scope, 'the client left, or the app wrote past dumpdie, so the response was not replaced.')
    return { status: 500, headers: {}, body: '' }
  }
  const report = reportOf(
    scope,
    scope.died ? undefined : { status, location, unfinished: unfinished || undefined },
  )
  const rendered = renderers[preferredFormat(scope.req)](report, scope)
  if (scope.req.method === 'HEAD') printDumps(scope, 'the reply to a HEAD request has no body.')
  markShown(scope)
  return { status: scope.died || scope.error ? 500 : 200, ...rendered }
}

/** Arranges for the request's dumps to replace its response. It gives undefined when that is too late. */
export function replaceWithDumps(scope: Scope): Hold | undefined {
  const release = guardDumps(scope)
  const reply = (held: Held): Reply => {
    release()
    return replyWithDumps(scope, held)
  }
  const hold = holdResponse(scope, 'dump', reply, scope.settings.dump.streamTimeout)
  if (!hold) release()
  return hold
}
