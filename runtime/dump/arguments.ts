// What the arguments of one call mean: which is options, and what each value is called.
import { types } from 'node:util'
import * as is from '../options/rules'
import { warn } from '../warn'
import type { CallOptions } from './options'

export const callRules: is.Rules<CallOptions> = {
  indexRange: is.rule('an index, or a pair of them', (value) =>
    Array.isArray(value) ? value.length === 2 && value.every(isIndex) : isIndex(value),
  ),
  deepcopy: is.boolean,
  maxDepth: is.count(),
  maxItems: is.count(),
  maxString: is.count(),
}

const isIndex = (value: unknown): boolean =>
  Number.isInteger(value) || value === Infinity || value === -Infinity

function looksLikeOptions(value: unknown): value is object {
  if (typeof value !== 'object' || value === null || types.isProxy(value)) return false
  const parent: object | null = Object.getPrototypeOf(value)
  // Any realm's Object.prototype will do.
  if (parent && (types.isProxy(parent) || Object.getPrototypeOf(parent))) return false
  const isSet = (key: string): boolean => 'value' in (Object.getOwnPropertyDescriptor(value, key) ?? {})
  const known = Object.keys(callRules).filter(isSet).length
  return known > 0 && Reflect.ownKeys(value).length === known
}

/** The last argument, if it is options. One with a bad value is reported, and dumped like any other. */
export function callOptions(values: unknown[]): CallOptions | undefined {
  const last = values.at(-1)
  if (values.length < 2 || !looksLikeOptions(last)) return undefined
  try {
    is.checkOptions(callRules, last)
    return last
  } catch (error) {
    warn(`${(error as Error).message.replace('dumpdie: ', '')} The object is dumped as a value.`)
    return undefined
  }
}

const isSpread = (text: string): boolean => text.startsWith('...')

/** The name of value `index` of `count`, given the arguments as written. */
export function nameOf(written: string[], index: number, count: number): string | null {
  const first = written.findIndex(isSpread)
  if (first < 0 || index < first) return written[index] ?? null
  const last = written.findLastIndex(isSpread)
  const fromEnd = written.length - (count - index)
  if (fromEnd > last) return written[fromEnd] ?? null
  // Only the spread list is known to have this value at this index: the source may be a Set, or several.
  return `[${written.slice(first, last + 1).join(', ')}][${index - first}]`
}
