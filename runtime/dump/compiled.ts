// `dumpdie/runtime`: what transformed code calls in the place of `dump` and `dd`.
import { call } from './calls'
import type { CallSite } from './site'

/** Typed like `dump`, because ts-loader type-checks transformed code. `bind` keeps only the last signature. */
interface DumpAtFunction {
  <First>(site: CallSite, value: First, ...more: unknown[]): First
  // biome-ignore lint/suspicious/noExplicitAny: `rows.map(dump)` must stay assignable to the type of `rows`
  (site: CallSite, ...values: unknown[]): any
}

export const dumpAt: DumpAtFunction = (site: CallSite, ...values: unknown[]) => call(site, values, false)

export const ddAt: DumpAtFunction = (site: CallSite, ...values: unknown[]) => call(site, values, true)
