import type { BlockStatement, Node } from '@babel/types'
import { quote } from '../syntax/quote'
import { namesIn } from '../syntax/scopes'
import { keyName, rangeOf } from '../syntax/tree'
import type { FunctionNode } from './functions'
import { around, type Wrap } from './wraps'

function declaredBy(node: Node): Node[] {
  if (node.type === 'FunctionDeclaration') return namesIn(node.id)
  const isVar = node.type === 'VariableDeclaration' && node.kind === 'var'
  return isVar ? node.declarations.flatMap(({ id }) => namesIn(id)) : []
}

/**
 * A function declared in a body is a variable. Inside our `try` it is like a `let`, which may not share its
 * name with a `var` or another function, and which hides a parameter. So such a function is declared under
 * another name, and `statements` gives it back its own and puts it in the variable.
 */
export function keepHoisting(
  fn: FunctionNode,
  body: BlockStatement,
  nodes: Node[],
): { statements: string; renames: Wrap[] } {
  const declared = body.body.flatMap((node) => (node.type === 'FunctionDeclaration' ? namesIn(node.id) : []))
  if (!declared.length) return { statements: '', renames: [] }
  const names = [...fn.params.flatMap(namesIn), ...nodes.flatMap(declaredBy)].map(keyName)
  const clashing = declared.filter((id) => names.indexOf(keyName(id)) !== names.lastIndexOf(keyName(id)))
  const suffix = (id: Node): string => `__dumpdie_${id.start}`
  const restore = (id: Node): string => {
    const name = keyName(id) as string
    return `var ${name}=({}).constructor.defineProperty(${name}${suffix(id)},"name",{value:${quote(name)}});`
  }
  return {
    statements: clashing.map(restore).join(''),
    renames: clashing.map((id) => around(rangeOf(id), '', suffix(id))),
  }
}
