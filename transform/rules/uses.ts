import type { CallExpression, Node, OptionalCallExpression, Program } from '@babel/types'
import { resolveScopes, type Scopes } from '../syntax/scopes'
import {
  indexTree,
  isCall,
  isMember,
  isWritten,
  keyName,
  type Range,
  rangeOf,
  slotName,
  slotOf,
  slotsAbove,
  type Tree,
  valueSlot,
} from '../syntax/tree'
import { type FunctionName, findMeanings, handedOn, isFunctionName, type Meanings, PACKAGE } from './meaning'
import { quietIn } from './quiet'

/** One place where a file calls `dump` or `dd`, or passes it on. */
export interface Use {
  name: FunctionName
  imported: boolean
  /** The `dump` or `dumpdie.dump` itself. */
  reference: Node
  call?: CallExpression | OptionalCallExpression
  /** The call, or with none the reference. */
  node: Node
}

export interface Analysis {
  tree: Tree
  scopes: Scopes
  meanings: Meanings
  /** By `node`, in the order of the source. */
  uses: Map<Node, Use>
  /** Uses inside `with`, where only the running program knows what a name means. */
  uncertain: Use[]
}

function callOf(tree: Tree, reference: Node): Use['call'] {
  const { parent, key } = valueSlot(tree, reference)
  if (parent.type === 'SequenceExpression') return handedOn(parent) && callOf(tree, parent)
  return isCall(parent) && key === 'callee' ? parent : undefined
}

export const isInsideWith = (tree: Tree, node: Node): boolean =>
  [...slotsAbove(tree, node)].some((slot) => slotName(slot) === 'WithStatement.body')

function findUses(tree: Tree): Analysis {
  const scopes = resolveScopes(tree)
  const meanings = findMeanings(tree, scopes)
  const found: Use[] = []
  const redefined = new Set<FunctionName>()

  for (const reference of tree.nodes) {
    if (reference.type !== 'Identifier' && !isMember(reference)) continue
    const { is: name, imported = false } = meanings.of(reference) ?? {}
    if (!isFunctionName(name) || scopes.bindings.get(reference)?.declarations.includes(reference)) continue
    if (isWritten(tree, reference)) {
      // `dd = pad(day)` makes the global the file's own. Installing ours, or a fallback for it, does not.
      const { operator } = valueSlot(tree, reference).parent as { operator?: string }
      const keepsOurs =
        ['??=', '||=', 'delete'].includes(operator ?? '') || meanings.givenTo(reference)?.imported
      if (!imported && !keepsOurs) redefined.add(name)
    } else if (slotOf(tree, reference).parent.type !== 'ExportSpecifier') {
      const call = callOf(tree, reference)
      found.push({ name, imported, reference, call, node: call ?? reference })
    }
  }

  const analysis: Analysis = { tree, scopes, meanings, uses: new Map(), uncertain: [] }
  for (const use of found.sort((a, b) => rangeOf(a.node).start - rangeOf(b.node).start)) {
    if (!use.imported && redefined.has(use.name)) continue
    if (isInsideWith(tree, use.node)) analysis.uncertain.push(use)
    else analysis.uses.set(use.node, use)
  }
  return analysis
}

/** Whether something of ours goes by another name, which a function that seemed quiet may use. */
function hasOtherNames({ tree, scopes, meanings }: Analysis): boolean {
  const imported = tree.program.body.flatMap((statement) =>
    statement.type === 'ImportDeclaration' && statement.source.value === PACKAGE ? statement.specifiers : [],
  )
  const aliases = [...scopes.bindings.keys()].filter((name) => meanings.of(name))
  return [...imported.map(({ local }) => local), ...aliases].some((name) => !isFunctionName(keyName(name)))
}

/**
 * Finds what is ours in a program. In its place a front end can give the way to parse it, and leave out the
 * insides of the functions that are quiet.
 */
export function analyse(
  program: Program | ((isQuiet?: (range: Range) => boolean) => Program),
  code: string,
  filename: string,
): Analysis {
  const read = (isQuiet?: (range: Range) => boolean): Analysis =>
    findUses(indexTree(typeof program === 'function' ? program(isQuiet) : program, code, filename, isQuiet))
  const quick = read(quietIn(code))
  return hasOtherNames(quick) ? read() : quick
}
