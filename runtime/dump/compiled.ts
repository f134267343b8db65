// `dumpdie/runtime`: what transformed code calls in the place of `dump` and `dd`.
import { call, type DumpFunction } from './calls'
import type { CallSite } from './site'

/** Typed like `dump`, because ts-loader type-checks transformed code. */
interface DumpAtFunction {
  <First>(site: CallSite, value: First, ...more: unknown[]): First
  (site: CallSite, ...values: unknown[]): unknown
  bind(self: null, site: CallSite): DumpFunction
}

export const dumpAt = ((site: CallSite, ...values: unknown[]) => call(site, values, false)) as DumpAtFunction

export const ddAt = ((site: CallSite, ...values: unknown[]) => call(site, values, true)) as DumpAtFunction
