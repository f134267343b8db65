import type { Identifier, Node } from '@babel/types'
import { extensionFormat, packageFormat } from './declared-format'
import {
  hasModuleSyntax,
  isFunction,
  isTypeOnly,
  keyName,
  slotName,
  slotOf,
  slotsAbove,
  type Tree,
} from './tree'

export interface Binding {
  /** The names that declare it: more than one for a repeated `var`. */
  declarations: Node[]
  references: Identifier[]
}

export interface Scopes {
  /** By declaring or referring name. */
  bindings: Map<Node, Binding>
  /** The references that nothing in the file declares. */
  free: Set<Identifier>
  /** Whether any scope of the file declares a name. */
  declares(name: string): boolean
}

/** A node, or the label that the blocks of a merged enum or namespace share. */
type Scope = Node | string
type Declared = [names: Node[], scope: Scope]

const BLOCK = /^(?:Program|BlockStatement|StaticBlock|TSModuleBlock|SwitchStatement|For(?:In|Of)?Statement)$/
const NAME_SLOT =
  /\.(?:label|id|imported|exported)$|^(?:MetaProperty|Import\w*Specifier)\.|^TSQualifiedName\.right$/

export function namesIn(pattern: Node | null | undefined): Node[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern]
    case 'ObjectPattern':
      return pattern.properties.flatMap(namesIn)
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn)
    case 'ObjectProperty':
      return namesIn(pattern.value)
    case 'AssignmentPattern':
    case 'TSQualifiedName':
      return namesIn(pattern.left)
    case 'RestElement':
      return namesIn(pattern.argument)
    case 'TSParameterProperty':
      return namesIn(pattern.parameter)
    default:
      return []
  }
}

function blockAbove(tree: Tree, node: Node): Node {
  for (const { parent } of slotsAbove(tree, node)) if (BLOCK.test(parent.type)) return parent
  return tree.program
}

/** The body, not the function: its variables are out of sight of default values. */
function bodyAbove(tree: Tree, node: Node): Node {
  for (const { parent } of slotsAbove(tree, node)) {
    if (isFunction(parent)) return parent.body
    if (parent.type === 'StaticBlock' || parent.type === 'TSModuleBlock') return parent
  }
  return tree.program
}

function isStrict(tree: Tree, node: Node): boolean {
  const saysSo = (block: Node): boolean =>
    block.type === 'ClassBody' ||
    ('directives' in block && block.directives.some(({ value }) => value.value === 'use strict'))
  if ([...slotsAbove(tree, node)].some(({ parent }) => saysSo(parent)) || hasModuleSyntax(tree)) return true
  return (extensionFormat(tree.filename) ?? packageFormat(tree.filename)) === 'module'
}

const merges = (node: Node): node is Extract<Node, { type: `TS${'Module' | 'Enum'}Declaration` }> =>
  node.type === 'TSModuleDeclaration' || node.type === 'TSEnumDeclaration'

function mergedScope(tree: Tree, node: Node & { id: Node }): string {
  const outer = [...slotsAbove(tree, node)].map(({ parent }) => parent).filter(merges)
  return [node, ...outer].map(({ id }) => keyName(namesIn(id)[0] ?? id)).join('.')
}

/** A namespace of types alone leaves no variable behind. */
function holdsValues(node: Node | null | undefined): boolean {
  if (!node || isTypeOnly(node)) return false
  if (node.type === 'TSModuleDeclaration') return holdsValues(node.body)
  if (node.type === 'ExportNamedDeclaration' && node.declaration) return holdsValues(node.declaration)
  return node.type !== 'TSModuleBlock' || node.body.some(holdsValues)
}

/** The block of a declaration, or for a namespace's export every block of that namespace. */
function homeOf(tree: Tree, declaration: Node, block = blockAbove(tree, declaration)): Scope {
  const exported = slotOf(tree, declaration).parent.type === 'ExportNamedDeclaration'
  const owner = tree.slots.get(block)?.parent
  return exported && owner && merges(owner) ? mergedScope(tree, owner) : block
}

function* declaredBy(tree: Tree, node: Node): Generator<Declared> {
  if (isFunction(node)) yield [node.params.flatMap(namesIn), node]
  switch (node.type) {
    case 'VariableDeclaration': {
      const block = node.kind === 'var' ? bodyAbove(tree, node) : undefined
      return yield [node.declarations.flatMap(({ id }) => namesIn(id)), homeOf(tree, node, block)]
    }
    case 'FunctionDeclaration': {
      // In sloppy code a plain function in a block is also a variable of the function around it.
      const [block, body] = [blockAbove(tree, node), bodyAbove(tree, node)]
      const leaks = block !== body && !node.async && !node.generator && !isStrict(tree, node)
      return yield [namesIn(node.id), homeOf(tree, node, leaks ? body : block)]
    }
    case 'TSModuleDeclaration':
    case 'ClassDeclaration':
    case 'EnumDeclaration':
    case 'TSEnumDeclaration':
    case 'TSImportEqualsDeclaration':
      return yield [holdsValues(node) ? namesIn(node.id) : [], homeOf(tree, node)]
    case 'FunctionExpression':
    case 'ClassExpression':
      return yield [namesIn(node.id), node]
    case 'CatchClause':
      return yield [namesIn(node.param), node]
    case 'ImportDeclaration':
      return yield [node.specifiers.flatMap((item) => (isTypeOnly(item) ? [] : [item.local])), tree.program]
    case 'TSEnumMember': {
      const owner = [...slotsAbove(tree, node)].map(({ parent }) => parent).find(merges)
      if (owner) yield [[node.id], mergedScope(tree, owner)]
    }
  }
}

function isReference(tree: Tree, node: Identifier): boolean {
  const slot = slotOf(tree, node)
  const { parent, key } = slot
  if (key === 'key' || key === 'property') return 'computed' in parent && parent.computed === true
  if (parent.type === 'TSQualifiedName' && slotOf(tree, parent).key === 'id') return false
  if (parent.type !== 'ExportSpecifier' || key !== 'local') return !NAME_SLOT.test(slotName(slot))
  return !(slotOf(tree, parent).parent as { source?: Node }).source
}

function* scopesAbove(tree: Tree, node: Node): Generator<Scope> {
  for (const { parent, key } of slotsAbove(tree, node)) {
    // These are evaluated before their owner's scope is entered.
    if (key === 'key' || key === 'decorators' || key === 'discriminant') continue
    yield merges(parent) ? mergedScope(tree, parent) : parent
  }
}

/** Ties each name in a file to its declaration. */
export function resolveScopes(tree: Tree): Scopes {
  const byName = new Map<string | undefined, Map<Scope, Binding>>()
  const scopes: Scopes = { bindings: new Map(), free: new Set(), declares: (name) => byName.has(name) }
  for (const node of tree.nodes) {
    for (const [names, scope] of declaredBy(tree, node)) {
      for (const name of names) {
        const homes = byName.get(keyName(name)) ?? new Map<Scope, Binding>()
        const binding = homes.get(scope) ?? { declarations: [], references: [] }
        binding.declarations.push(name)
        byName.set(keyName(name), homes.set(scope, binding))
        scopes.bindings.set(name, binding)
      }
    }
  }
  const lookUp = (node: Identifier): Binding | undefined => {
    const homes = byName.get(node.name)
    if (homes) for (const scope of scopesAbove(tree, node)) if (homes.has(scope)) return homes.get(scope)
    return undefined
  }
  for (const node of tree.nodes) {
    if (node.type !== 'Identifier' || scopes.bindings.has(node) || !isReference(tree, node)) continue
    const binding = lookUp(node)
    binding?.references.push(node)
    if (binding) scopes.bindings.set(node, binding)
    else scopes.free.add(node)
  }
  return scopes
}
