import type { Node } from '@babel/types'
import { type Range, rangeOf, slotsAbove, statementList, type Tree } from '../syntax/tree'
import { type Code, keptBy, type Statement, sequence } from './code'
import { touching } from './quiet'

/** What is to change in one file. A front end carries this out and decides nothing. */
export interface Edits {
  expressions: Map<Node, Code>
  /** An empty list removes the statement. */
  statements: Map<Node, Statement[]>
  /** Specifiers, declarators and properties of patterns. Each has a sibling that stays. */
  dropped: Set<Node>
  /** Imports from the package that are left with no name that code reads. */
  typesOnly: Set<Node>
  /** Comments to remove. */
  comments: Range[]
  /** To go before the first statement, after any directives. */
  prologue: Statement[]
}

export const noEdits = (): Edits => ({
  expressions: new Map(),
  statements: new Map(),
  dropped: new Set(),
  typesOnly: new Set(),
  comments: [],
  prologue: [],
})

/** Whether a node's place is still in the output, given the edits around it. */
function isReached(tree: Tree, edits: Edits, node: Node): boolean {
  const path = new Set([node])
  for (const { parent } of slotsAbove(tree, node)) {
    const code = edits.expressions.get(parent)
    const replacement: (Code | Statement)[] | undefined = code ? [code] : edits.statements.get(parent)
    if (edits.dropped.has(parent)) return false
    if (replacement && !replacement.flatMap(keptBy).some((kept) => path.has(kept))) return false
    path.add(parent)
  }
  return true
}

/** Whether a name is itself still in the output. */
export const survives = (tree: Tree, edits: Edits, node: Node): boolean =>
  !edits.expressions.has(node) && isReached(tree, edits, node)

/** Gives a test of whether an edit starts in a range, so that a front end can pass over the rest of a tree. */
export function editedIn({ expressions, statements, dropped }: Edits): (range: Range) => boolean {
  const starts = [...expressions.keys(), ...statements.keys(), ...dropped].map((node) => rangeOf(node).start)
  // A node that another plugin made could be anywhere.
  return starts.every(Number.isInteger) ? touching(starts.sort((a, b) => a - b)) : () => true
}

/** Forgets the edits inside code that another edit removes. */
export function dropUnreached(tree: Tree, edits: Edits): void {
  for (const made of [edits.expressions, edits.statements, edits.dropped]) {
    for (const node of made.keys()) if (!isReached(tree, edits, node)) made.delete(node)
  }
}

/** Replaces a statement with one that evaluates `codes`, which may be none. */
export function replaceStatement(tree: Tree, edits: Edits, statement: Node, codes: Code[]): void {
  const list = statementList(tree, statement)
  const next = list?.[list.indexOf(statement) + 1]
  // With nothing before it, a bare string would become a directive.
  const shields = next?.type === 'ExpressionStatement' && next.expression.type === 'StringLiteral'
  const parts = list || !codes.length ? codes : [sequence(codes)]
  const statements = parts.map((code): Statement => ({ kind: 'expression', code }))
  edits.statements.set(statement, codes.length || (list && !shields) ? statements : [{ kind: 'nothing' }])
}

/** Drops some of a statement's `items`, or with all of them the statement. */
export function dropItems(tree: Tree, edits: Edits, statement: Node, items: Node[], unwanted: Node[]): void {
  for (const item of unwanted) edits.dropped.add(item)
  if (items.every((item) => edits.dropped.has(item))) replaceStatement(tree, edits, statement, [])
}
