import type { ImportDeclaration, Node } from '@babel/types'
import type { Edits } from '../rules/edits'
import { isTypeOnly, type Range, rangeOf, slotOf, textOf } from '../syntax/tree'
import { type Draft, rewrite } from './draft'
import { type Piece, printCode, printStatements } from './print'
import { contentOf, removeStatements, separateStatements } from './statements'

/** An item of a list, with the comma on the side that has an item left. */
function withComma({ tree }: Draft, edits: Edits, item: Node): Range {
  const list = slotOf(tree, item).list ?? []
  const index = list.indexOf(item)
  const { start, end } = rangeOf(item)
  return list.slice(index + 1).some((later) => !edits.dropped.has(later))
    ? { start, end: rangeOf(list[index + 1] as Node).start }
    : { start: rangeOf(list[index - 1] as Node).end, end }
}

/** `import { type A } from` would still load the module where types are merely stripped. */
function importTypesOnly({ text }: Draft, edits: Edits, statement: ImportDeclaration): void {
  if (statement.specifiers.some(({ type }) => type !== 'ImportSpecifier')) return
  text.appendLeft(rangeOf(statement).start + 'import'.length, ' type')
  for (const item of statement.specifiers) {
    if (item.type === 'ImportSpecifier' && isTypeOnly(item) && !edits.dropped.has(item)) {
      text.update(rangeOf(item).start, rangeOf(item.imported).start, '')
    }
  }
}

/** Carries out the edits on the text. */
export function applyEdits(draft: Draft, edits: Edits): void {
  const { tree, text } = draft
  const rewrites: [Range, Piece[]][] = []
  const removed: Node[] = []
  for (const [node, statements] of edits.statements) {
    // A block takes no semicolon: `if (x) {}; else` does not parse.
    const range =
      statements[0]?.kind === 'nothing' && !slotOf(tree, node).list ? rangeOf(node) : contentOf(draft, node)
    if (statements.length) rewrites.push([range, printStatements(statements)])
    else removed.push(node)
  }
  for (const [node, code] of edits.expressions) {
    const { parent } = slotOf(tree, node)
    const key = parent.type === 'ObjectProperty' && parent.shorthand ? `${textOf(tree, node)}: ` : ''
    rewrites.push([rangeOf(node), [key, ...printCode(code)]])
  }
  for (const item of edits.dropped) rewrites.push([withComma(draft, edits, item), []])

  const [first] = tree.program.body
  // On the line of the first statement, so that no line moves.
  if (first && edits.prologue.length) {
    text.appendLeft(rangeOf(first).start, `${printStatements(edits.prologue).join('')}; `)
  }
  rewrites.sort(([a], [b]) => a.start - b.start || b.end - a.end)
  for (const [range, pieces] of rewrites) rewrite(draft, range, pieces)
  removeStatements(draft, removed)
  for (const { start, end } of edits.comments) text.update(start, end, '')
  for (const statement of edits.typesOnly) importTypesOnly(draft, edits, statement as ImportDeclaration)
  separateStatements(draft, edits)
}
