import { isAbsolute } from 'node:path'
import type { StepOptions } from '../steps'
import { rewrite } from './load'

export interface Compiler {
  _compile(code: string, filename: string, format?: string, ...more: unknown[]): unknown
}

/**
 * Asynchronous hooks never see `require`, and no hook sees what tsx and ts-node compile for it. All of that
 * passes through `_compile`, whichever was set up first. `onModule` hears of an ES module that is required.
 */
export function hookCommonJs(prototype: Compiler, options: StepOptions, onModule?: () => void): void {
  const compile = prototype._compile
  prototype._compile = function (code, filename, format, ...more) {
    const read = (): string => {
      if (onModule && (format ? format === 'module' : /^(?:import|export)[\s{*]/m.test(code))) onModule()
      return code
    }
    const rewritten = isAbsolute(filename) ? rewrite(read, filename, format, options) : undefined
    return compile.call(this, rewritten ?? code, filename, format, ...more)
  }
}
