import { resolve } from 'node:path'
import * as is from '../../runtime/options/rules'
import { stripsCalls, type TransformOptions, transformRules } from '../options'
import type { StepOptions } from '../steps'

/** The options of the bundler plugins. */
export interface BundlerOptions extends TransformOptions {
  /** Instrument the functions for the profiler's `trace` back end, unless the build strips or is for a browser. Default: false. */
  trace?: boolean
}

const bundlerRules: is.Rules<BundlerOptions> = { ...transformRules, trace: is.boolean }

/** Throws a TypeError that names an unknown or ill-typed option. */
export function checkBundlerOptions(options: unknown = {}): BundlerOptions {
  is.checkOptions(bundlerRules, options)
  return options as BundlerOptions
}

/** `production` is undefined where the tool has no mode, or was given none. */
export function settle(options: BundlerOptions, tool: { production?: boolean; root?: string }): StepOptions {
  return {
    ...options,
    strip: stripsCalls(options, tool.production),
    root: resolve(tool.root ?? '.', options.root ?? '.'),
  }
}
