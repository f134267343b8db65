import * as is from '../../options/rules'

/** Where recorded requests are kept, and how many. */
export interface StoreOptions {
  /** A SQLite file (relative to the working directory), `:memory:`, or a `postgres://` URL, which needs `pg`. */
  store?: string
  /** How many of the newest requests clean-up keeps. `Infinity` keeps them all. */
  maxRequests?: number
  /** Clean up while recording. With `false`, the store grows until `dumpdie gc` is run. */
  autoGc?: boolean
}

export const storeDefaults: Required<StoreOptions> = {
  store: '.dumpdie/data.db',
  maxRequests: 10_000,
  autoGc: true,
}

export const storeRules: is.Rules<StoreOptions> = {
  store: is.text,
  maxRequests: is.count(1),
  autoGc: is.boolean,
}
