import type { Scope } from '../../request/scope'
import { warn } from '../../warn'
import type { RecordSettings } from '../options'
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

export const isIgnoredQuery = (sql: string, { ignoreQueries }: RecordSettings): boolean =>
  ignoreQueries.length > 0 && matchesAny(sql, ignoreQueries, (text, part) => text.includes(part))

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
