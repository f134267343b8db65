import type { Message } from '../model'

export type HeaderMap = Message['headers']

/** Adds a value under a name that a client chose, which may be `__proto__` or `constructor`. */
export function addValue(map: HeaderMap, name: string, value: string): void {
  const before = Object.hasOwn(map, name) ? map[name] : undefined
  if (Array.isArray(before)) before.push(value)
  else if (before !== undefined) map[name] = [before, value]
  else Object.defineProperty(map, name, { value, enumerable: true, writable: true, configurable: true })
}

/** Name and value pairs from any form that Node or undici uses: an object, pairs, a flat list, or lines. */
function headerPairs(headers: unknown): [unknown, unknown][] {
  if (typeof headers === 'string') {
    return [...headers.matchAll(/^([^:\r\n]+): ?(.*)$/gm)].map(([, name, value]) => [name, value])
  }
  if (!Array.isArray(headers)) return Object.entries(headers ?? {})
  if (Array.isArray(headers[0])) return headers
  return headers.flatMap((name, index) => (index % 2 ? [] : [[name, headers[index + 1]]]))
}

const textOf = (value: unknown): string => (Buffer.isBuffer(value) ? value.toString('latin1') : String(value))

/** Headers as text under lower-case names. */
export function plainHeaders(headers: unknown): HeaderMap {
  const map: HeaderMap = {}
  for (const [name, values] of headerPairs(headers)) {
    for (const value of [values].flat()) addValue(map, textOf(name).toLowerCase(), textOf(value))
  }
  return map
}
