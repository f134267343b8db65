import { dumpingSettings } from '../request/active'
import { dieSignal } from '../request/die'
import { currentScope } from '../request/scope'
import { warn } from '../warn'
import type { CallSite } from './site'

/** The type of `dump` and of `dd`. It is not `never` for `dd`, which in production returns. */
export type DumpFunction = <First = undefined>(...values: DumpArguments<First>) => First

/** One signature, since an overloaded function loses its type in `rows.map(dump)`. */
export type DumpArguments<First> = [value: First, ...more: unknown[]] | unknown[]

let recorder: typeof import('./record') | undefined

/** One call of `dump` or `dd`, with its site if a transform supplied that. */
export function call(site: CallSite | undefined, values: unknown[], dies: boolean): unknown {
  const settings = dumpingSettings()
  if (!settings) return values[0]
  const scope = currentScope()
  try {
    recorder ??= require('./record') as typeof import('./record')
    if (scope) recorder.recordInRequest({ site, values, dies }, scope)
    else recorder.recordOutside({ site, values, dies }, settings)
  } catch (error) {
    warn('a dump failed', error)
  }
  if (!dies) return values[0]
  if (!scope) process.exit(1)
  throw dieSignal()
}

/**
 * Records each argument and returns the first. In a request the dumps replace the response; elsewhere they
 * are printed to stderr.
 *
 * @example
 * const total = dump(price * quantity)
 */
export const dump = ((...values: unknown[]): unknown => call(undefined, values, false)) as DumpFunction

/**
 * Dumps, then stops: a request is answered at once, and outside one the process exits with code 1.
 *
 * @example
 * dd(user, req.query)
 */
export const dd = ((...values: unknown[]): unknown => call(undefined, values, true)) as DumpFunction

/** Makes bare calls work with no transform. A global of either name that is already there stays. */
export function installGlobals(): void {
  for (const [name, value] of Object.entries({ dump, dd })) {
    if (!(name in globalThis))
      Object.defineProperty(globalThis, name, { value, writable: true, configurable: true })
  }
}
