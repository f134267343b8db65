import type { SourceMap } from 'magic-string'
import type { TransformOptions } from '../options'
import type { FormatHints } from '../rules/module-format'

export interface SourceOptions extends TransformOptions, FormatHints {
  /** The map of `code`, if it is compiled. Its sources are relative to the file. */
  inputMap?: object
  /** The specifier to load `dumpAt` and `ddAt` from. Default: `dumpdie/runtime`. */
  runtime?: string
}

export interface SourceResult {
  /** Every line is on the number that it had. */
  code: string
  /** From the output to the code that was given, under the file name that was given. It skips `inputMap`. */
  map: SourceMap
}
