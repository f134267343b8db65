import { resolve } from 'node:path'
import { stripsCalls, type TransformOptions } from '../options'
import type { StepOptions } from '../steps'

/** `production` is undefined where the tool has no mode, or was given none. */
export function settle(
  options: TransformOptions,
  tool: { production?: boolean; root?: string },
): StepOptions {
  return {
    ...options,
    strip: stripsCalls(options, tool.production),
    root: resolve(tool.root ?? '.', options.root ?? '.'),
  }
}
