import { resolve } from 'node:path'

export interface Location {
  kind: 'sqlite' | 'postgres'
  /** An absolute path, `:memory:`, or a URL that may hold a password. */
  target: string
  /** The target without credentials: the only form that may be shown. */
  label: string
}

export const IN_MEMORY = ':memory:'

// Not by `new URL`, which takes the end of a password with an unescaped "/" for a path.
function withoutCredentials(url: string): string {
  const rest = url.slice(url.indexOf('//') + 2).replace(/[?&]\w*password=.*/is, '')
  return `postgres://${rest.slice(rest.lastIndexOf('@') + 1).replace(/[?#].*/s, '')}`
}

/** Reads the `store` option. It throws for a URL of another kind, without repeating it. */
export function locate(store: string): Location {
  if (/^postgres(ql)?:\/\//i.test(store)) {
    return { kind: 'postgres', target: store, label: withoutCredentials(store) }
  }
  // One letter before the colon is a Windows drive.
  const scheme = /^\s*([a-z][a-z\d+.-]+:)/i.exec(store)?.[1]
  if (scheme) {
    throw new TypeError(
      `dumpdie's store must be a file's path or a postgres:// URL, but it starts with "${scheme}".`,
    )
  }
  const target = store === IN_MEMORY ? store : resolve(store)
  return { kind: 'sqlite', target, label: target }
}
