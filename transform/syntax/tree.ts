import type { Node, Program } from '@babel/types'

/** Where a node sits. `list` is there when `parent[key]` is an array. */
export interface Slot {
  parent: Node
  key: string
  list?: Node[]
}

/** A Babel syntax tree that can be walked upwards. It leaves out types and `declare`, which never run. */
export interface Tree {
  code: string
  /** Absolute. */
  filename: string
  program: Program
  /** Parents before children. */
  nodes: Node[]
  slots: Map<Node, Slot>
}

export interface Range {
  start: number
  end: number
}

const SKIPPED_KEYS = new Set([
  ...['loc', 'extra', 'leadingComments', 'trailingComments', 'innerComments'],
  ...['typeAnnotation', 'returnType', 'typeParameters', 'typeArguments', 'implements', 'predicate'],
  ...['superTypeParameters', 'superTypeArguments'],
])
const TYPE_ONLY =
  /^(?:Declare|TSDeclare|(?:TS)?(?:TypeAlias|InterfaceDeclaration)|OpaqueType|TSIndexSignature|TSNamespaceExport)/

/** Whether a node exists for the type checker alone. */
export function isTypeOnly(node: Node): boolean {
  const { declare, importKind, exportKind } = node as Partial<Record<string, unknown>> & Node
  const kind = importKind ?? exportKind
  return declare === true || kind === 'type' || kind === 'typeof' || TYPE_ONLY.test(node.type)
}

/** `isQuiet` picks the functions to leave unread. */
export function indexTree(
  program: Program,
  code: string,
  filename: string,
  isQuiet?: (range: Range) => boolean,
): Tree {
  const tree: Tree = { code, filename, program, nodes: [], slots: new Map() }
  const pending: Node[] = [program]
  for (let parent = pending.pop(); parent; parent = pending.pop()) {
    tree.nodes.push(parent)
    const children: Node[] = []
    const unread = isFunction(parent) && isQuiet?.(rangeOf(parent.body)) ? parent.body : undefined
    for (const key of Object.keys(parent)) {
      const value = (parent as unknown as Record<string, Node | Node[] | null>)[key]
      if (typeof value !== 'object' || !value || value === unread || SKIPPED_KEYS.has(key)) continue
      const slot = { parent, key, list: Array.isArray(value) ? value : undefined }
      for (const child of slot.list ?? [value as Node]) {
        if (typeof child?.type !== 'string') continue
        tree.slots.set(child, slot)
        if (!isTypeOnly(child)) children.push(child)
      }
    }
    for (const child of children.reverse()) pending.push(child)
  }
  return tree
}

/** For any node but the program. */
export const slotOf = (tree: Tree, node: Node): Slot => tree.slots.get(node) as Slot

/** A slot as `Parent.key`, for look-up in tables. */
export const slotName = ({ parent, key }: Slot): string => `${parent.type}.${key}`

/** The slots from a node up to the program. */
export function* slotsAbove(tree: Tree, node: Node): Generator<Slot> {
  for (let slot = tree.slots.get(node); slot; slot = tree.slots.get(slot.parent)) yield slot
}

export const rangeOf = (node: Node): Range => node as Range

export const textOf = (tree: Tree, node: Node): string =>
  tree.code.slice(rangeOf(node).start, rangeOf(node).end)

const WRAPPERS = new Set([
  ...['ParenthesizedExpression', 'TypeCastExpression', 'AsExpression', 'TSAsExpression', 'TSTypeAssertion'],
  ...['TSSatisfiesExpression', 'TSNonNullExpression', 'TSInstantiationExpression'],
])

/** The expression inside parentheses, `as`, `!` and their like. */
export function unwrap(node: Node): Node {
  return WRAPPERS.has(node.type) ? unwrap((node as { expression: Node }).expression) : node
}

/** The outermost of the parentheses, `as` and `!` around an expression. */
export function wrapped(tree: Tree, node: Node): Node {
  const { parent } = slotOf(tree, node)
  return WRAPPERS.has(parent.type) ? wrapped(tree, parent) : node
}

/** Where an expression's value goes, past its wrappers. */
export const valueSlot = (tree: Tree, node: Node): Slot => slotOf(tree, wrapped(tree, node))

export const isCall = (node: Node): node is Extract<Node, { type: `${'' | 'Optional'}CallExpression` }> =>
  node.type === 'CallExpression' || node.type === 'OptionalCallExpression'

export const isMember = (node: Node): node is Extract<Node, { type: `${'' | 'Optional'}MemberExpression` }> =>
  node.type === 'MemberExpression' || node.type === 'OptionalMemberExpression'

export const isFunction = (node: Node): node is Extract<Node, { params: Node[]; body: Node }> =>
  'params' in node && 'body' in node

export function stringValue(node: Node | undefined): string | undefined {
  if (node?.type === 'TemplateLiteral' && node.quasis.length === 1) return node.quasis[0]?.value.cooked
  return node?.type === 'StringLiteral' ? node.value : undefined
}

/** The name in `a.name`, `a['name']` or `{ name: a }`; or an import's or export's, given as it stands. */
export function keyName(node: Node): string | undefined {
  const key = isMember(node) ? node.property : 'key' in node ? node.key : node
  const computed = 'computed' in node && node.computed
  return key.type === 'Identifier' && !computed ? key.name : stringValue(key)
}

/** The statements that a statement is one of. The lone body of an `if` or a loop has none. */
export function statementList(tree: Tree, statement: Node): Node[] | undefined {
  return slotOf(tree, statement).list
}

const WRITTEN = new Set([
  ...['AssignmentExpression.left', 'UpdateExpression.argument', 'ForInStatement.left', 'ForOfStatement.left'],
  ...['ArrayPattern.elements', 'AssignmentPattern.left', 'RestElement.argument'],
])

/** Whether a name or property is assigned to or deleted here. */
export function isWritten(tree: Tree, node: Node): boolean {
  const slot = valueSlot(tree, node)
  const { parent, key } = slot
  if (parent.type === 'UnaryExpression') return parent.operator === 'delete'
  if (parent.type !== 'ObjectProperty') return WRITTEN.has(slotName(slot))
  return key === 'value' && slotOf(tree, parent).parent.type === 'ObjectPattern'
}

const MODULE_STATEMENT = /^(?:Import|Export(?:All|Named|Default))Declaration$/

/** Whether the file has an `import` or `export` that outlives the removal of types. */
export function hasModuleSyntax({ program }: Tree): boolean {
  return program.body.some((statement) => MODULE_STATEMENT.test(statement.type) && !isTypeOnly(statement))
}
