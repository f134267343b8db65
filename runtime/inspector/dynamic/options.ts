import * as is from '../../options/rules'

/** A function, or some of its lines, to show as a timed block with no edit to its file. */
export interface DynamicTarget {
  /** A package, a file in one, or a path from the working directory or from the file that sets this option. */
  module: string
  /** `foo` or `MyClass.bar`. It need not be exported. */
  function: string
  /** The block's name. Default: `function`, with the lines if any are given. */
  name?: string
  /** The first line to time. The line with the function's name is 0, so a body usually starts at 1. */
  startLine?: number
  /** The last line to time, counted in the same way. Default: the function's last. */
  endLine?: number
}

export interface DynamicOptions {
  /** Functions, or lines of them, that show as timed blocks with no edit to their files. */
  dynamic?: DynamicTarget[]
}

const targetRules: is.Rules<DynamicTarget> = {
  module: is.text,
  function: is.text,
  name: is.text,
  startLine: is.count(),
  endLine: is.count(),
}

export const dynamicRules: is.Rules<DynamicOptions> = {
  dynamic: is.listOf({
    ...is.rule('an object with "module" and "function"', (value) => {
      const target = value as Partial<DynamicTarget>
      return is.object.test(value) && target.module !== undefined && target.function !== undefined
    }),
    fields: targetRules,
  }),
}
