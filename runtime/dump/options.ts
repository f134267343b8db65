import * as is from '../options/rules'

/** How much of a value is read. */
export interface CaptureOptions {
  maxDepth?: number
  maxItems?: number
  maxString?: number
  /** Values in one dump, over all levels. */
  maxValues?: number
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
}

export const captureRules: is.Rules<CaptureOptions> = {
  maxDepth: is.count(),
  maxItems: is.count(),
  maxString: is.count(),
  maxValues: is.count(1),
}
