import { types } from 'node:util'

const MAX_CAUSES = 32

const field = (error: Error, key: string): unknown => Object.getOwnPropertyDescriptor(error, key)?.value

/** What an error wraps, nearest first: each `cause`, and the `errors` of an AggregateError. It runs no getter. */
export function causesOf(thrown: unknown): unknown[] {
  const found = new Set([thrown])
  for (const error of found) {
    if (!types.isNativeError(error)) continue
    const errors = field(error, 'errors')
    const gathered = !types.isProxy(errors) && Array.isArray(errors) ? errors.slice(0, MAX_CAUSES) : []
    for (const inner of [field(error, 'cause'), ...gathered.filter(types.isNativeError)]) {
      if (inner != null && found.size <= MAX_CAUSES) found.add(inner)
    }
  }
  return [...found].slice(1)
}
