import type { Scope } from '../../request/scope'
import { warn } from '../../warn'
import type { RecordSettings } from '../options'
import { originForm, pathOf } from './target'

/** A test for texts that match one of the patterns, or undefined where there are none. */
function anyOf(
  patterns: (string | RegExp)[],
  matches: (text: string, pattern: string) => boolean,
): ((text: string) => boolean) | undefined {
  if (!patterns.length) return undefined
  // Unlike `test`, `search` keeps no state in a RegExp with the `g` flag.
  return (text) =>
    patterns.some((pattern) =>
      typeof pattern === 'string' ? matches(text, pattern) : text.search(pattern) >= 0,
    )
}

const isAtOrBelow = (path: string, folder: string): boolean =>
  path === folder || (folder !== '/' && path.startsWith(folder.endsWith('/') ? folder : `${folder}/`))

export const queryIgnorer = ({ ignoreQueries }: RecordSettings): ((sql: string) => boolean) | undefined =>
  anyOf(ignoreQueries, (sql, part) => sql.includes(part))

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
  const isIgnored = anyOf(ignorePaths, isAtOrBelow)
  return (scope) =>
    !isIgnored?.(pathOf(originForm(scope.url))) &&
    (percent === 100 || Math.random() * 100 < percent) &&
    (!filter || passes(filter, scope))
}
