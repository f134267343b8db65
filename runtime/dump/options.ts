import * as is from '../options/rules'

/** How much of a value is read. */
export interface CaptureOptions {
  /** Levels of nesting that are read; 200 at most. */
  maxDepth?: number
  /** Items of one collection, or attributes of one object. */
  maxItems?: number
  /** Characters of one string. */
  maxString?: number
  /** Values in one dump, over all levels. */
  maxValues?: number
  /** Names of classes whose instances are shown on one line, by their own `toString` or `toJSON`. */
  oneLine?: string[]
  /** Runs getters and shows what they return or throw. */
  runGetters?: boolean
  /** Hides the values of secret-looking keys. A list of words replaces the default ones. */
  maskSecrets?: boolean | string[]
}

/** The optional last argument of `dump` and `dd`. */
export interface CallOptions extends Pick<CaptureOptions, 'maxDepth' | 'maxItems' | 'maxString'> {
  /** Which of the value's own items to show: a first index, or a slice whose end is exclusive. */
  indexRange?: number | [number, number]
  /** False reads the value when the page is rendered, not at the call. */
  deepcopy?: boolean
}

export const captureDefaults: Required<CaptureOptions> = {
  maxDepth: 5,
  maxItems: 100,
  maxString: 10_000,
  maxValues: 20_000,
  oneLine: [],
  runGetters: false,
  maskSecrets: false,
}

export const captureRules: is.Rules<CaptureOptions> = {
  maxDepth: is.count(),
  maxItems: is.count(),
  maxString: is.count(),
  maxValues: is.count(1),
  oneLine: is.listOf(is.text),
  runGetters: is.boolean,
  maskSecrets: is.either(is.boolean, is.listOf(is.text)),
}
