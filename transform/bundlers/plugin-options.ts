// On its own, so that the plugins' declarations lead to no parser's types.
import type { TransformOptions } from '../options'

/** The options of the bundler plugins. */
export interface BundlerOptions extends TransformOptions {
  /** Instrument the functions for the profiler's `trace` back end, unless the build strips or is for a browser. Default: false. */
  trace?: boolean
}
