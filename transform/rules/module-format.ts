import type { Node } from '@babel/types'
import { extensionFormat, type ModuleFormat, packageFormat } from '../syntax/declared-format'
import { hasModuleSyntax, isFunction, slotsAbove } from '../syntax/tree'
import type { Analysis } from './uses'

export interface FormatHints {
  /** What the tool knows that the output will be. */
  format?: ModuleFormat
  /** What the tool expects of a file that does not say. Default: the `type` of the nearest package.json. */
  usualFormat?: ModuleFormat
}

const COMMONJS_NAMES = new Set(['require', 'module', 'exports', '__dirname', '__filename'])

/** Whether the runtime is to be loaded by `import` or by `require`. The surest evidence decides. */
export function moduleFormat({ tree, scopes }: Analysis, hints: FormatHints): ModuleFormat {
  if (hasModuleSyntax(tree)) return 'module'
  const known = hints.format ?? extensionFormat(tree.filename)
  if (known) return known

  const needsModule = (node: Node): boolean => {
    if (node.type === 'MetaProperty') return node.meta.name === 'import'
    const awaits = node.type === 'AwaitExpression' || (node.type === 'ForOfStatement' && node.await)
    return awaits && ![...slotsAbove(tree, node)].some(({ parent }) => isFunction(parent))
  }
  if (tree.nodes.some(needsModule)) return 'module'
  const needsCommonJs =
    [...scopes.free].some(({ name }) => COMMONJS_NAMES.has(name)) ||
    tree.nodes.some(({ type }) => type === 'TSExternalModuleReference' || type === 'TSExportAssignment')
  return needsCommonJs ? 'commonjs' : (hints.usualFormat ?? packageFormat(tree.filename))
}
