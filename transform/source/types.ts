import type { SourceMap } from 'magic-string'
import type { TransformOptions } from '../options'
import type { ModuleFormat } from '../syntax/declared-format'

export interface SourceOptions extends TransformOptions {
  /** The map of `code`, as an object or JSON, if it is compiled. Its sources are relative to the file. */
  inputMap?: object | string
  /** How the output will be loaded. Default: read from the code, the extension and package.json. */
  format?: ModuleFormat
  /** The specifier to load `dumpAt` and `ddAt` from. Default: `dumpdie/runtime`. */
  runtime?: string
}

export interface SourceResult {
  /** Every line is on the number that it had. */
  code: string
  /** From the output to the code that was given, under the file name that was given. It skips `inputMap`. */
  map: SourceMap
}
