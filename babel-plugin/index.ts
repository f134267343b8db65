import type { ConfigAPI, PluginObj } from '@babel/core'
import { mayHoldCalls } from '../transform/mentions'
import { checkTransformOptions, stripsCalls, type TransformOptions } from '../transform/options'
import type { Types } from './nodes'

/**
 * Gives each `dump()` and `dd()` its names and place, or in production removes it. For Babel 7 and 8.
 *
 * @example
 * // babel.config.json
 * { "plugins": ["dumpdie/babel-plugin"] }
 */
export default function dumpdie(babel: object, given?: TransformOptions): object {
  // Babel's types stay out of the signature: its users need not have them installed.
  const api = babel as ConfigAPI & { types: Types }
  const options = { ...checkTransformOptions(given) }
  options.strip = stripsCalls(options, api.env('production'))
  return {
    name: 'dumpdie',
    visitor: {
      // All at once and first, so that no other plugin has reshaped a call yet.
      Program(program, pass) {
        if (pass.file.code && !mayHoldCalls(pass.file.code)) return
        const { rewriteProgram } = require('./rewrite-program') as typeof import('./rewrite-program')
        rewriteProgram(api.types, program, pass, options)
      },
    },
  } satisfies PluginObj
}
