import { inspect } from 'node:util'
import type { Report, ReportedError } from '../render/report'
import { parseStack } from '../stack/frames'
import { causesOf } from './causes'
import type { Scope } from './scope'

const MAX_TEXT = 20_000
const SHOWN_CAUSES = 5

/** Anything can be thrown; this reads it as an error. */
export function reportError(thrown: unknown): ReportedError {
  try {
    const { name, message, stack } = Object(thrown) as Partial<Error>
    const text = typeof thrown === 'string' ? thrown : typeof message === 'string' ? message : inspect(thrown)
    const whole = typeof stack === 'string' ? stack : ''
    const cut = (long: string): string =>
      long.length > MAX_TEXT ? `${long.slice(0, MAX_TEXT)}… ${long.length - MAX_TEXT} more characters` : long
    return {
      name: typeof name === 'string' ? name : 'Thrown value',
      message: cut(text),
      stack: text.length > MAX_TEXT ? cut(whole.replace(text, '…')) : cut(whole),
      // A message can hold lines that look like frames.
      frames: parseStack(text ? whole.replace(text, '') : whole),
    }
  } catch {
    return { name: 'Thrown value', message: 'It could not be read.', stack: '', frames: [] }
  }
}

/** Only the app's frames are listed, so that a chain of causes does not push the dumps off the page. */
function reportCause(cause: unknown): ReportedError {
  const report = reportError(cause)
  const own = report.frames.filter(({ app }) => app)
  return { ...report, frames: own.length ? own : report.frames.slice(0, 1) }
}

/** The option that has left a request no room for more dumps. */
export const limitReached = ({ dumps, settings }: Scope): Report['droppedBy'] =>
  dumps.length < settings.dump.maxDumps ? 'maxValues' : 'maxDumps'

export function reportOf(scope: Scope, response?: Report['response']): Report {
  return {
    dumps: scope.dumps,
    dropped: scope.droppedDumps,
    droppedBy: limitReached(scope),
    died: scope.died,
    request: { method: scope.req.method ?? 'GET', url: scope.url },
    response,
    error: scope.error && reportError(scope.error.value),
    causes: scope.error && causesOf(scope.error.value).slice(0, SHOWN_CAUSES).map(reportCause),
    inspector: scope.inspector?.summary(),
  }
}
