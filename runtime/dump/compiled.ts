// `dumpdie/runtime`: what transformed code calls in the place of `dump` and `dd`.
import { call, type DumpArguments, type DumpFunction } from './calls'
import type { CallSite } from './site'

/** Typed like `dump`, because ts-loader type-checks transformed code. */
interface DumpAtFunction {
  <First = undefined>(site: CallSite, ...values: DumpArguments<First>): First
  bind(self: null, site: CallSite): DumpFunction
}

export const dumpAt = ((site: CallSite, ...values: unknown[]) => call(site, values, false)) as DumpAtFunction

export const ddAt = ((site: CallSite, ...values: unknown[]) => call(site, values, true)) as DumpAtFunction
