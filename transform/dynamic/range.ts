// The statements that a target's lines stand for.
import type { Node } from '@babel/types'
import { isFunction, rangeOf, slotOf, type Tree } from '../syntax/tree'
import type { FunctionNode } from '../trace/functions'
import type { Original, Origins } from '../trace/originals'
import type { FileTarget } from './target'

export interface Statements {
  first: Node
  last: Node
}

const firstLine = (node: Node): number => node.loc?.start.line as number
const lastLine = (node: Node): number => node.loc?.end.line as number
const holds = (outer: Node, inner: Node): boolean =>
  rangeOf(outer).start <= rangeOf(inner).start && rangeOf(inner).end <= rangeOf(outer).end

/** Parents first. Those of inner functions count too. */
const statementsIn = (tree: Tree, fn: FunctionNode): Node[] =>
  tree.nodes.filter(
    (node) =>
      /(?:Statement|Declaration)$/.test(node.type) &&
      holds(fn.body, node) &&
      !isFunction(slotOf(tree, node).parent),
  )

/** The first of `nodes` to the last that is its sibling. */
function runOf(tree: Tree, nodes: Node[]): Statements | undefined {
  const [first] = nodes
  if (!first) return undefined
  const { list } = slotOf(tree, first)
  return { first, last: nodes.findLast((node) => list?.includes(node)) ?? first }
}

/** The statements as they were written, or what is wrong with the lines. */
export function writtenRange({ tree, fn, line: zero }: Original, target: FileTarget): Statements | string {
  const length = lastLine(fn) - zero
  const { startLine = 0, endLine = Math.max(length, startLine) } = target
  const counting = `Line 0 is the one with the function's name, line ${zero} of the file.`
  if (startLine > endLine) return '"startLine" comes after "endLine".'
  if (endLine > length)
    return `the range is outside the function, which ends at its line ${length}. ${counting}`

  const covers = (line: number): boolean => line >= zero + startLine && line <= zero + endLine
  const statements = statementsIn(tree, fn)
  const whole = statements.filter((node) => covers(firstLine(node)) && covers(lastLine(node)))
  const run = runOf(tree, whole)
  const isSplit = (node: Node): boolean => {
    if (covers(firstLine(node))) return !covers(lastLine(node))
    // The lone body of an `if` or a loop ends where that does.
    if (covers(lastLine(node))) return node.end !== run?.last.end
    const surrounds = firstLine(node) < zero + startLine && lastLine(node) > zero + endLine
    if (!surrounds) return false
    return run
      ? holds(node, run.first) && !whole.every((each) => rangeOf(each).end <= rangeOf(run.last).end)
      : node.type !== 'BlockStatement'
  }
  const split = statements.findLast(isSplit)
  if (!split) return run ?? `the range holds no statement. ${counting}`
  const [from, to] = [firstLine(split) - zero, lastLine(split) - zero]
  return `the range splits a statement, which runs from line ${from} to line ${to} of the function. ${counting}`
}

/** The same statements in the code that runs. */
export function compiledRange(
  tree: Tree,
  fn: FunctionNode,
  origins: Origins,
  written: Statements,
): Statements | undefined {
  if (tree.slots.has(written.first)) return written
  const isAmong = (node: Node): boolean => {
    const line = origins.placeOf(node)?.line ?? 0
    return line >= firstLine(written.first) && line <= lastLine(written.last)
  }
  return runOf(tree, statementsIn(tree, fn).filter(isAmong))
}
