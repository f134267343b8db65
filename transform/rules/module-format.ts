import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { Node } from '@babel/types'
import { hasModuleSyntax, isFunction, slotsAbove } from '../syntax/tree'
import type { Analysis } from './uses'

export type ModuleFormat = 'module' | 'commonjs'

export interface FormatHints {
  /** Absolute. */
  filename: string
  /** What the tool knows that the output will be. */
  format?: ModuleFormat
  /** What the tool expects of a file that does not say. Default: the `type` of the nearest package.json. */
  usualFormat?: ModuleFormat
}

const COMMONJS_NAMES = new Set(['require', 'module', 'exports', '__dirname', '__filename'])

function packageFormat(folder: string): ModuleFormat {
  let text: string
  try {
    text = readFileSync(join(folder, 'package.json'), 'utf8')
  } catch {
    return dirname(folder) === folder ? 'commonjs' : packageFormat(dirname(folder))
  }
  try {
    return JSON.parse(text.trimStart()).type === 'module' ? 'module' : 'commonjs'
  } catch {
    return 'commonjs'
  }
}

/** Whether the runtime is to be loaded by `import` or by `require`. The surest evidence decides. */
export function moduleFormat({ tree, scopes }: Analysis, hints: FormatHints): ModuleFormat {
  if (hasModuleSyntax(tree)) return 'module'
  if (hints.format) return hints.format
  const letter = /\.([cm])[jt]s$/.exec(hints.filename)?.[1]
  if (letter) return letter === 'm' ? 'module' : 'commonjs'

  const needsModule = (node: Node): boolean => {
    if (node.type === 'MetaProperty') return node.meta.name === 'import'
    const awaits = node.type === 'AwaitExpression' || (node.type === 'ForOfStatement' && node.await)
    return awaits && ![...slotsAbove(tree, node)].some(({ parent }) => isFunction(parent))
  }
  if (tree.nodes.some(needsModule)) return 'module'
  const needsCommonJs =
    [...scopes.free].some(({ name }) => COMMONJS_NAMES.has(name)) ||
    tree.nodes.some(({ type }) => type === 'TSExternalModuleReference' || type === 'TSExportAssignment')
  return needsCommonJs ? 'commonjs' : (hints.usualFormat ?? packageFormat(dirname(hints.filename)))
}
