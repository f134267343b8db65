import type { Node } from '@babel/types'
import type { CallSite } from '../../runtime/dump/site'
import { type Tree, textOf } from '../syntax/tree'
import type { Use } from './uses'

/** 1-based, as an editor counts: a byte-order mark is not a column. */
export function positionOf(tree: Tree, node: Node): Pick<CallSite, 'line' | 'column'> {
  const { line = 1, column = 0 } = node.loc?.start ?? {}
  return { line, column: line === 1 && tree.code.startsWith('\uFEFF') ? column : column + 1 }
}

/** Babel's own parser keeps the parentheses around an argument out of its range. */
function argumentText(tree: Tree, argument: Node): string {
  const { code } = tree
  const start = argument.extra?.parenStart as number | undefined
  if (start === undefined) return textOf(tree, argument)
  const comments = /\/\*[\s\S]*?\*\/|\/\/.*/.source
  let open =
    code
      .slice(start, argument.start as number)
      .replace(new RegExp(comments, 'g'), '')
      .split('(').length - 1
  const closing = new RegExp(`${comments}|\\)`, 'g')
  closing.lastIndex = argument.end as number
  for (let match = closing.exec(code); match; match = closing.exec(code)) {
    if (match[0] === ')' && --open === 0) break
  }
  return code.slice(start, closing.lastIndex)
}

export function siteIn(tree: Tree, file: string, use: Use): CallSite {
  // Babel can be given a tree with no text.
  const args = tree.code ? (use.call?.arguments ?? []).map((argument) => argumentText(tree, argument)) : []
  return { file, ...positionOf(tree, use.node), args }
}
