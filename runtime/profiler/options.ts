import * as is from '../options/rules'
import { type BackendName, backendNames, type Clock, clocks } from './model'

/** The name of each query parameter. */
export interface ParamNames {
  /** Asks for a profile, and names the view or the sort order. */
  profile?: string
  /** Keeps the rows whose function name matches a regular expression. */
  pattern?: string
  /** Keeps this share of the rows. */
  fraction?: string
  /** Keeps this many rows. */
  maxCalls?: string
  /** `cpu` or `wall`. */
  clock?: string
  /** `sample` or `trace`. */
  backend?: string
  /** `true` or `false`. */
  countCalls?: string
}

export interface ProfilerOptions {
  /** Other names for the query parameters, where the app needs ours: `{ profile: '_profile' }`. */
  params?: ParamNames
  /** The back end of a request that names none. */
  backend?: BackendName
  /** The clock of a request that names none. */
  clock?: Clock
  /** Whether `sample` counts calls. V8 does not optimise while it counts, so times are truer without. */
  countCalls?: boolean
  /** The time between two samples, in milliseconds. */
  sampleInterval?: number
  /** How long a request is profiled before it is cut off, in milliseconds. */
  timeout?: number
  /** What to cut from a file's path to shorten it: the first that matches. Default: the project's folder, or up to `node_modules/`. */
  pathPatterns?: RegExp[]
  /** Shortens a file's absolute path, in place of the patterns. */
  shortenPath?: (path: string) => string
}

export type ProfilerSettings = Required<Omit<ProfilerOptions, 'params' | 'pathPatterns' | 'shortenPath'>> &
  Pick<ProfilerOptions, 'pathPatterns' | 'shortenPath'> & { params: Required<ParamNames> }

export const profilerDefaults: ProfilerSettings = {
  params: {
    profile: 'profile',
    pattern: 'pattern',
    fraction: 'fraction',
    maxCalls: 'max_calls',
    clock: 'clock',
    backend: 'backend',
    countCalls: 'count_calls',
  },
  backend: 'sample',
  clock: 'cpu',
  countCalls: true,
  sampleInterval: 0.25,
  timeout: 30_000,
}

// Such a name is the same whether or not a client encodes it, so one string test finds it.
const paramName = is.rule(
  'a name of letters, digits, "_", "." and "-"',
  (value) => typeof value === 'string' && /^[\w.-]+$/.test(value),
)

export const profilerRules: is.Rules<ProfilerOptions> = {
  params: is.group(Object.fromEntries(Object.keys(profilerDefaults.params).map((key) => [key, paramName]))),
  backend: is.oneOf(...backendNames),
  clock: is.oneOf(...clocks),
  countCalls: is.boolean,
  sampleInterval: is.between(0.05, 1000),
  timeout: is.between(1, 2 ** 31 - 1),
  pathPatterns: is.listOf(is.regExp),
  shortenPath: is.func,
}

export function profilerSettings(options: ProfilerOptions = {}): ProfilerSettings {
  const params = is.withDefaults(profilerDefaults.params, options.params)
  const twice = Object.values(params).find((name, index, names) => names.indexOf(name) < index)
  if (twice)
    throw new TypeError(`dumpdie: option "profiler.params" gives two parameters the name "${twice}".`)
  return { ...is.withDefaults(profilerDefaults, options), params }
}
