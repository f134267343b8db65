// Where a replacement needs parentheses. A call could stand anywhere; what takes its place often cannot.
import type { Node } from '@babel/types'
import { slotName, slotOf, slotsAbove, type Tree, textOf } from '../syntax/tree'
import { type Code, group } from './code'

/** Slots that take any expression but a sequence. */
const OPEN = new RegExp(
  `\\.(?:${[
    ...['arguments', 'elements', 'init', 'value', 'key', 'property', 'discriminant', 'initializer'],
    ...['consequent', 'alternate'],
  ].join('|')})$|^(?:${[
    ...['ParenthesizedExpression', 'AssignmentExpression', 'AssignmentPattern', 'TemplateLiteral'],
    ...['ReturnStatement', 'ThrowStatement', 'YieldExpression', 'SpreadElement', 'JSXExpressionContainer'],
    ...[
      'IfStatement',
      'WhileStatement',
      'DoWhileStatement',
      'ForOfStatement',
      'ForInStatement',
      'SwitchCase',
    ],
  ].join('|')})\\.`,
)

/** The same, except for what would be read as a block or a declaration. */
const LEADING = new Set(['ArrowFunctionExpression.body', 'ExportDefaultDeclaration.declaration'])

const TIGHT =
  /^(?:Identifier|(?:This|Member|Call|Array|Parenthesized)Expression|(?:String|Boolean|Null|Numeric|Template)Literal)$/

/** Whether code at the start of a statement would be read as something else. */
function misleads(tree: Tree, code: Code): boolean {
  if (code.kind !== 'source') return code.kind === 'object'
  return /^(?:[{@<]|(?:function|class|let|async\s+function)\b)/.test(textOf(tree, code.node))
}

function isTight(code: Code, slot: string): boolean {
  if (slot === 'Decorator.expression') return code.kind === 'group'
  if (slot === 'NewExpression.callee') return code.kind === 'name' || code.kind === 'group'
  if (code.kind !== 'source') return code.kind !== 'identity' && code.kind !== 'sequence'
  // `1.toFixed()`
  return TIGHT.test(code.node.type) && !(code.node.type === 'NumericLiteral' && slot.endsWith('.object'))
}

function needsGroup(tree: Tree, code: Code, at: Node): boolean {
  const slot = slotName(slotOf(tree, at))
  if (code.kind === 'sequence') return slot !== 'ParenthesizedExpression.expression'
  const inLoopHead = [...slotsAbove(tree, at)].some((above) => slotName(above) === 'ForStatement.init')
  if (inLoopHead && code.kind === 'source' && /\bin\b/.test(textOf(tree, code.node))) return true
  if (OPEN.test(slot) && slot !== 'ForStatement.init') return false
  return misleads(tree, code) || !(LEADING.has(slot) || isTight(code, slot))
}

/** `code`, made fit to stand where the expression `at` does. */
export const inPlaceOf = (tree: Tree, at: Node, code: Code): Code =>
  needsGroup(tree, code, at) ? group(code) : code

/** `code`, made fit to begin a statement. */
export const asStatement = (tree: Tree, code: Code): Code => (misleads(tree, code) ? group(code) : code)
