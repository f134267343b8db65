import type { CallOptions } from '../dump/options'
import type { CallSite } from '../dump/site'

const SIGNAL = Symbol.for('dumpdie.dieSignal')
const CALL_OPTIONS: Record<keyof CallOptions, true> = {
  indexRange: true,
  deepcopy: true,
  maxDepth: true,
  maxItems: true,
  maxString: true,
}

let enabled = true

/** Of all the options, only `enabled` means something to a console. */
export function configure(options?: { enabled?: boolean }): void {
  enabled = options?.enabled ?? true
}

function isOptions(value: unknown): boolean {
  try {
    const keys = Object.getPrototypeOf(value) === Object.prototype ? Reflect.ownKeys(value as object) : []
    return keys.length > 0 && keys.every((key) => Object.hasOwn(CALL_OPTIONS, key))
  } catch {
    // Null, or a revoked proxy.
    return false
  }
}

function log(label: string, values: unknown[]): void {
  // A console reads its first argument as a format, in which the `%d` of `n%days` would swallow the value.
  console.log(...(label.includes('%') ? ['%s', label] : [label]), ...values)
}

function logCall(site: CallSite | undefined, given: unknown[]): void {
  const values = given.length > 1 && isOptions(given.at(-1)) ? given.slice(0, -1) : given
  const place = site ? ` (${site.file}:${site.line})` : ''
  const written = site?.args ?? []
  const eachNamed = written.length > 0 && !written.some((text) => text.startsWith('...'))
  if (eachNamed) for (const [index, value] of values.entries()) log(written[index] + place, [value])
  else log((written.join(', ') || 'dump') + place, values)
}

export function dumpAt(site: CallSite | undefined, ...values: unknown[]): unknown {
  if (enabled) logCall(site, values)
  return values[0]
}

/** A page has no request to answer and no process to end, so the throw is the whole of stopping. */
export function ddAt(site: CallSite | undefined, ...values: unknown[]): unknown {
  const first = dumpAt(site, ...values)
  if (!enabled) return first
  const message = `dd() stopped the script${site ? ` at ${site.file}:${site.line}` : ''}`
  throw Object.defineProperty(Object.assign(new Error(message), { name: 'DieSignal' }), SIGNAL, {
    value: true,
  })
}

export const dump = (...values: unknown[]): unknown => dumpAt(undefined, ...values)

export const dd = (...values: unknown[]): unknown => ddAt(undefined, ...values)

export const isDieSignal = (value: unknown): boolean => value instanceof Error && Object.hasOwn(value, SIGNAL)
