import type { Scope } from '../../request/scope'
import { warn } from '../../warn'
import type { RecordSettings } from '../options'
import type { Recording } from '../recording'
import { originForm, pathOf } from './target'

type Pattern = string | RegExp

/** Unlike `test`, `search` keeps no state in a RegExp with the `g` flag. */
const matchesAny = (
  text: string,
  patterns: Pattern[],
  fits: (text: string, pattern: string) => boolean,
): boolean =>
  patterns.some((pattern) => (typeof pattern === 'string' ? fits(text, pattern) : text.search(pattern) >= 0))

const isAtOrBelow = (path: string, folder: string): boolean =>
  path === folder || (folder !== '/' && path.startsWith(folder.endsWith('/') ? folder : `${folder}/`))

/** Asked late, since some drivers know a query's text only when they send it. */
export const keptQueries = (
  { queries }: Recording,
  { ignoreQueries }: RecordSettings,
): Recording['queries'] =>
  queries.filter(({ sql }) => !matchesAny(sql, ignoreQueries, (text, part) => text.includes(part)))

export function dropIgnoredQueries(recording: Recording, settings: RecordSettings): void {
  if (!settings.ignoreQueries.length) return
  const kept = keptQueries(recording, settings)
  recording.queries.length = 0
  for (const query of kept) recording.queries.push(query)
}

/** A filter may be what keeps a private route out of the store, so one that fails records nothing. */
function passes(filter: (request: object) => unknown, scope: Scope): boolean {
  try {
    const verdict = filter(scope.framework.request(scope))
    if (typeof (verdict as PromiseLike<unknown> | undefined)?.then !== 'function') return Boolean(verdict)
    Promise.resolve(verdict).catch(() => {})
    warn('inspector.filter returned a promise, so the request is not recorded. It must return true or false')
  } catch (error) {
    warn('inspector.filter threw, so the request is not recorded', error)
  }
  return false
}

/** A test for the requests to record. */
export function requestChooser({ percent, filter, ignorePaths }: RecordSettings): (scope: Scope) => boolean {
  return (scope) =>
    !(ignorePaths.length && matchesAny(pathOf(originForm(scope.url)), ignorePaths, isAtOrBelow)) &&
    (percent === 100 || Math.random() * 100 < percent) &&
    (!filter || passes(filter, scope))
}
