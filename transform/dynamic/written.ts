// Reads targets out of source text. A wrong guess costs nothing: a prepared function does nothing new until
// the running app asks for it.
import { isAbsolute, join } from 'node:path'
import type { Node, ObjectExpression } from '@babel/types'
import { isCall, keyName, stringValue, unwrap } from '../syntax/tree'
import { parseTree } from '../trace/originals'
import { resolveModule } from './resolve'
import { type FileTarget, inFile } from './target'

/** The strings in such as `join(__dirname, 'lib', 'a.js')` or `new URL('./a.js', import.meta.url).href`. */
function pathParts(given: Node): string[] {
  const node = unwrap(given)
  if (isCall(node) || node.type === 'NewExpression') return node.arguments.flatMap(pathParts)
  if (node.type === 'MemberExpression') return pathParts(node.object)
  if (node.type === 'BinaryExpression') return [node.left, node.right].flatMap(pathParts)
  if (node.type === 'TemplateLiteral') return node.quasis.map(({ value }) => value.cooked ?? '')
  return node.type === 'StringLiteral' ? [node.value] : []
}

function specifiersOf(node: Node): string[] {
  const plain = stringValue(node)
  if (plain !== undefined) return [plain]
  const path = join(...pathParts(node))
  return isAbsolute(path) ? [path, `.${path}`] : [path]
}

function targetsIn(
  { properties }: ObjectExpression,
  constants: Map<unknown, Node>,
  folders: string[],
): FileTarget[] {
  const settled = (node: Node): Node =>
    unwrap((node.type === 'Identifier' && constants.get(node.name)) || node)
  const fields = new Map(
    properties.flatMap((each) =>
      each.type === 'ObjectProperty' ? [[keyName(each), settled(each.value)] as const] : [],
    ),
  )
  const [module, name] = [fields.get('module'), stringValue(fields.get('function'))]
  if (!module || !name) return []
  const [startLine, endLine] = [fields.get('startLine'), fields.get('endLine')].map((node) =>
    node?.type === 'NumericLiteral' ? node.value : undefined,
  )
  const files = specifiersOf(module).flatMap((specifier) => resolveModule(specifier, folders))
  return files.map((file) => inFile({ function: name, startLine, endLine }, file))
}

/** Each object literal with a `module` and a `function`, wherever in the file it stands. */
export function writtenTargets(code: string, file: string, folders: string[]): FileTarget[] {
  const nodes = parseTree(file.endsWith('.json') ? `(${code})` : code, file)?.nodes ?? []
  const constants = new Map(
    nodes.flatMap((node) =>
      node.type === 'VariableDeclarator' && node.init ? [[keyName(node.id), node.init] as const] : [],
    ),
  )
  return nodes.flatMap((node) =>
    node.type === 'ObjectExpression' ? targetsIn(node, constants, folders) : [],
  )
}
