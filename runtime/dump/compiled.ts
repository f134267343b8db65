// `dumpdie/runtime`: what transformed code calls in the place of `dump` and `dd`.
import { call } from './calls'
import type { CallSite } from './site'

export const dumpAt = (site: CallSite, ...values: unknown[]): unknown => call(site, values, false)

export const ddAt = (site: CallSite, ...values: unknown[]): unknown => call(site, values, true)
