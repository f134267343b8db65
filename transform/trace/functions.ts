// A file's functions, and what they are called.
import type { Node } from '@babel/types'
import {
  isFunction,
  isMember,
  keyName,
  slotsAbove,
  type Tree,
  textOf,
  unwrap,
  valueSlot,
} from '../syntax/tree'

export type FunctionNode = Extract<Node, { params: Node[]; body: Node }> & {
  async?: boolean
  generator?: boolean
}

export const functionsOf = (tree: Tree): FunctionNode[] => tree.nodes.filter(isFunction)

/** The function whose call runs a node. A method's key and decorators are run by the code around it. */
export function ownerOf(tree: Tree, node: Node): FunctionNode | undefined {
  for (const { parent, key } of slotsAbove(tree, node)) {
    if (isFunction(parent) && key !== 'key' && key !== 'decorators') return parent
  }
  return undefined
}

function memberName(tree: Tree, node: Node): string {
  const key = isMember(node) ? node.property : (node as { key: Node }).key
  if (key.type === 'PrivateName') return `#${key.id.name}`
  const text = textOf(tree, key)
  return (
    keyName(node) ?? (key.type === 'NumericLiteral' ? text : `[${text.replace(/\s+/g, ' ').slice(0, 40)}]`)
  )
}

function targetPath(tree: Tree, given: Node): string[] {
  const node = unwrap(given)
  if (isMember(node)) return [...targetPath(tree, node.object), memberName(tree, node)]
  return [node.type === 'Identifier' ? node.name : '']
}

function memberPaths(tree: Tree, member: Node): string[][] {
  const [inner, outer] = slotsAbove(tree, member)
  const holder = (inner?.parent.type === 'ClassBody' ? outer : inner)?.parent as Node
  const paths = pathsOf(tree, holder)
  return (paths.length ? paths : [['']]).map((path) => [...path, memberName(tree, member)])
}

/** The names by which a function, class or object is reached, its own first: `[['Cart', 'total']]`. */
export function pathsOf(tree: Tree, node: Node): string[][] {
  if ('key' in node) return memberPaths(tree, node)
  const own = 'id' in node && node.id?.type === 'Identifier' ? [[node.id.name]] : []
  const { parent, key } = valueSlot(tree, node)
  if (parent.type === 'ExportDefaultDeclaration') return [...own, ['default']]
  if (key === 'value' && 'key' in parent) return [...own, ...memberPaths(tree, parent)]
  if (parent.type === 'VariableDeclarator') return [...own, targetPath(tree, parent.id)]
  if (key !== 'right' || !/^Assignment/.test(parent.type)) return own
  return [...own, targetPath(tree, (parent as { left: Node }).left), ...pathsOf(tree, parent)]
}

/** As V8 would name it: a constructor by its class, an accessor with `get` or `set`. */
export function nameOf(tree: Tree, fn: FunctionNode): string {
  const kind = 'kind' in fn ? fn.kind : undefined
  const name = pathsOf(tree, fn)[0]?.at(kind === 'constructor' ? -2 : -1) ?? ''
  return kind === 'get' || kind === 'set' ? `${kind} ${name}` : name
}

/** Where a function is said to be: at a method's name, since its decorators come before that. */
export const headOf = (fn: FunctionNode): Node => ('key' in fn ? fn.key : fn)
