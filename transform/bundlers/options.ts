import { resolve } from 'node:path'
import * as is from '../../runtime/options/rules'
import { stripsCalls, transformRules } from '../options'
import type { StepOptions } from '../steps'
import type { BundlerOptions } from './plugin-options'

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
