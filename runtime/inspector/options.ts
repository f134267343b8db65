import { defaultSensitiveKeys } from '../dump/secret-keys'
import * as is from '../options/rules'
import { type CpuProfileOptions, cpuProfileRules } from '../profiler/cpu-profile-options'
import { type DynamicOptions, dynamicRules } from './dynamic/options'
import { type SqlOptions, sqlRules } from './sql/options'
import { type StoreOptions, storeRules } from './store/options'

export interface RecordOptions {
  /** Where the UI and its API are served, below the path at which the adapter is mounted. */
  path?: string
  /** The share of requests to record, chosen at random, from 0 to 100. */
  percent?: number
  /** Records only the requests for which it returns true. It gets the framework's request, before routing. */
  // biome-ignore lint/suspicious/noExplicitAny: lets the callback name its framework's type, which we do not import
  filter?: (request: any) => boolean
  /** Paths that are not recorded: a string covers that path and all below it, a RegExp is tested on the path. */
  ignorePaths?: (string | RegExp)[]
  /** SQL queries that are neither kept nor counted: those whose text holds one of the strings, or matches. */
  ignoreQueries?: (string | RegExp)[]
  /** Bytes kept of a request's body, after decompression; 16 MiB at most. */
  maxRequestBody?: number
  /** Bytes kept of a response's body, after decompression; 16 MiB at most. */
  maxResponseBody?: number
  /** Queries kept for one request; the rest are counted. */
  maxQueries?: number
  /** Words that mark a key's value as secret. A list replaces the default one; an empty list masks nothing. */
  sensitiveKeys?: string[]
  /** False stores no SQL parameters. */
  sqlParams?: boolean
}

export interface InspectorOptions
  extends RecordOptions,
    SqlOptions,
    StoreOptions,
    CpuProfileOptions,
    DynamicOptions {}

export type RecordSettings = Required<Omit<RecordOptions, 'filter'>> & Pick<RecordOptions, 'filter'>

export const recordDefaults: RecordSettings = {
  path: '/_dumpdie',
  percent: 100,
  ignorePaths: [],
  ignoreQueries: [],
  maxRequestBody: 65_536,
  maxResponseBody: 65_536,
  maxQueries: 1000,
  sensitiveKeys: defaultSensitiveKeys,
  sqlParams: true,
}

/** The options with their defaults, and `path` with no slash at its end. */
export function inspectorSettings(options: InspectorOptions): RecordSettings {
  const settings = is.withDefaults(recordDefaults, options)
  return { ...settings, path: settings.path.replace(/\/$/, '') }
}

const patterns = is.listOf(is.either(is.text, is.regExp))

export const inspectorRules: is.Rules<InspectorOptions> = {
  ...sqlRules,
  ...storeRules,
  ...cpuProfileRules,
  ...dynamicRules,
  path: is.rule(
    'a path such as "/_dumpdie"',
    (value) => typeof value === 'string' && /^(?:\/[\w.~@-]+)+\/?$/.test(value),
  ),
  percent: is.between(0, 100),
  filter: is.func,
  ignorePaths: patterns,
  ignoreQueries: patterns,
  maxRequestBody: is.count(),
  maxResponseBody: is.count(),
  maxQueries: is.count(),
  sensitiveKeys: is.listOf(is.text),
  sqlParams: is.boolean,
}
