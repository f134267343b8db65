// Removing or changing a statement in text: its line, its semicolon, and what its neighbours then run into.
import type { Node } from '@babel/types'
import type { Edits } from '../rules/edits'
import { type Range, rangeOf, slotOf, slotsAbove, statementList } from '../syntax/tree'
import { type Draft, lineBreaksIn } from './draft'

/** A statement without its semicolon. */
export function contentOf({ tree: { code }, comments }: Draft, statement: Node): Range {
  const { start, end } = rangeOf(statement)
  let at = code[end - 1] === ';' ? end - 1 : end
  for (;;) {
    while (/\s/.test(code[at - 1] ?? '')) at--
    const comment = comments.find((range) => range.start < at && at <= range.end)
    if (!comment) return { start, end: at }
    at = comment.start
  }
}

/** A semicolon on a later line was put there for the next statement, as in `;[a, b].forEach(...)`. */
function removedRange(draft: Draft, statement: Node): Range {
  const content = contentOf(draft, statement)
  const whole = rangeOf(statement)
  return lineBreaksIn(draft.tree.code.slice(content.end, whole.end)) ? content : whole
}

/** Widens a range by the spaces that would be left over, and to its whole line if nothing else is on it. */
function withSpace(code: string, { start, end }: Range): Range {
  let [left, right] = [start, end]
  while (/[ \t]/.test(code[left - 1] ?? '')) left--
  while (/[ \t]/.test(code[right] ?? '')) right++
  const ending = /^(?:\r\n|[\n\r]|$)/.exec(code.slice(right, right + 2))?.[0]
  if (ending === undefined) return { start, end: right }
  return { start: left, end: /[\n\r\uFEFF]/.test(code[left - 1] ?? '\n') ? right + ending.length : right }
}

export function removeStatements(draft: Draft, statements: Node[]): void {
  const { text, tree, keepsLines } = draft
  const runs: Range[] = []
  for (const { start, end } of statements
    .map((node) => removedRange(draft, node))
    .sort((a, b) => a.start - b.start)) {
    const last = runs.at(-1)
    if (last && /^[ \t]*$/.test(tree.code.slice(last.end, start))) last.end = end
    else runs.push({ start, end })
  }
  for (const run of runs) {
    const { start, end } = keepsLines ? run : withSpace(tree.code, run)
    text.update(start, end, keepsLines ? lineBreaksIn(tree.code.slice(start, end)) : '')
  }
}

const SELF_CLOSING = /^(?:(?:Function|Class)Declaration|(?:Block|Try|Switch)Statement)$/

/** Puts a semicolon before each statement that would now be read as going on from the one before. */
export function separateStatements(draft: Draft, edits: Edits): void {
  const { text, tree } = draft
  const isRemoved = (node: Node | undefined): boolean =>
    Boolean(node && edits.statements.get(node)?.length === 0)

  function followsOpenStatement(statement: Node, list: Node[]): boolean {
    const { directives = [] } = slotOf(tree, statement).parent as { directives?: Node[] }
    for (const before of [...directives, ...list.slice(0, list.indexOf(statement))].reverse()) {
      if (!isRemoved(before))
        return tree.code[rangeOf(before).end - 1] !== ';' && !SELF_CLOSING.test(before.type)
      if (removedRange(draft, before).end < rangeOf(before).end) return false
    }
    return false
  }

  const exposed = new Set<Node | undefined>()
  for (const statement of edits.statements.keys()) {
    const list = statementList(tree, statement) ?? []
    exposed.add(isRemoved(statement) ? list[list.indexOf(statement) + 1] : statement)
  }
  for (const node of edits.expressions.keys()) {
    const statement = [...slotsAbove(tree, node)].find(
      ({ parent }) => parent.type === 'ExpressionStatement',
    )?.parent
    if (statement?.start === node.start) exposed.add(statement)
  }
  for (const statement of exposed) {
    const list = statement && statementList(tree, statement)
    if (!list || isRemoved(statement) || !followsOpenStatement(statement, list)) continue
    const { start, end } = rangeOf(statement)
    if (/^\s*[([`+\-/<]/.test(text.slice(start, end))) text.prependRight(start, ';')
  }
}
