import { dirname, isAbsolute, relative, resolve } from 'node:path'
import type * as TS from 'typescript'
import { mayHoldCalls } from '../transform/mentions'
import { checkTransformOptions, selectsFile, stripsCalls, type TransformOptions } from '../transform/options'

/** What ts-patch passes beside the options. */
interface Extras {
  ts?: typeof TS
  addDiagnostic?(diagnostic: TS.Diagnostic): unknown
}

/** ts-patch's own keys, which share the tsconfig entry with our options. */
const PATCH_KEYS = ['transform', 'name', 'import', 'type', 'isEsm', 'tsConfig', 'resolvePathAliases']
const STAGE_KEYS = ['after', 'afterDeclarations', 'transformProgram']

function ownOptions(entry: object): TransformOptions {
  const given = Object.entries(entry).filter(([key]) => !PATCH_KEYS.includes(key))
  const stage = given.find(([key, value]) => STAGE_KEYS.includes(key) && value)
  if (stage) {
    throw new TypeError(
      `dumpdie: the transformer must see the source as written. Remove "${stage[0]}" from its entry.`,
    )
  }
  return checkTransformOptions(Object.fromEntries(given.filter(([key]) => !STAGE_KEYS.includes(key))))
}

/** A path in tsconfig.json is relative to that file. */
function rootOf({ root }: TransformOptions, { configFilePath }: TS.CompilerOptions): string {
  const project = resolve(typeof configFilePath === 'string' ? dirname(configFilePath) : '.')
  if (root) return resolve(project, root)
  const way = relative('.', project)
  return way.startsWith('..') || isAbsolute(way) ? project : resolve()
}

/**
 * Gives each `dump()` and `dd()` its names and place, or in production removes it. For TypeScript 5 and 6,
 * through ts-patch.
 *
 * @example
 * // tsconfig.json
 * { "compilerOptions": { "plugins": [{ "transform": "dumpdie/ts-transformer" }] } }
 */
export default function dumpdie(
  _program?: TS.Program,
  entry: TransformOptions = {},
  extras: Extras = {},
): TS.TransformerFactory<TS.SourceFile> {
  const given = ownOptions(entry)
  return (context) => {
    const options = { ...given, root: rootOf(given, context.getCompilerOptions()), strip: stripsCalls(given) }
    return (file) => {
      if (!mayHoldCalls(file.text) || file.isDeclarationFile || file.fileName.endsWith('.json')) return file
      if (!selectsFile(resolve(file.fileName), options)) return file
      const { rewriteFile } = require('./rewrite-file') as typeof import('./rewrite-file')
      return rewriteFile(
        { ts: extras.ts ?? require('typescript'), context, file },
        options,
        extras.addDiagnostic,
      )
    }
  }
}
