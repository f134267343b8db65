// dump(user.name, 1)          ->  nothing
// dump(await save(), n++)     ->  await save(); n++
// const t = dump(price * qty) ->  const t = price * qty
// rows.map(dump)              ->  rows.map(x => x)
import type { Node } from '@babel/types'
import { isMember, rangeOf, slotName, type Tree, unwrap, valueSlot } from '../syntax/tree'
import { array, type Code, group, literal, member, name, sequence, source } from './code'
import { type Edits, replaceStatement } from './edits'
import { awaitsIn, effectsOf } from './effects'
import { asStatement, inPlaceOf } from './grouping'
import { type Analysis, isInsideWith, type Use } from './uses'

export interface StripSettings {
  /** The output is the user's own file, not a build of it. */
  fix: boolean
  /** What stands for the function where it is passed on. */
  passed(use: Use): Code
}

/** Slots whose value is dropped when their parent's is. */
const PASSING =
  /^(?:LogicalExpression\.right|ConditionalExpression\.(?!test)|SequenceExpression|UnaryExpression)/

/** Slots that give an anonymous function their name. */
const NAMING = /^(?:VariableDeclarator|Assignment\w+|ExportDefaultDeclaration)\.|Property\.value$/

/** The statement that evaluates a use and drops its value. */
function discardingStatement(tree: Tree, node: Node): Node | undefined {
  const slot = valueSlot(tree, node)
  if (slot.parent.type === 'ExpressionStatement') return slot.parent
  return PASSING.test(slotName(slot)) ? discardingStatement(tree, slot.parent) : undefined
}

/** The argument that a call hands back, through any calls of ours inside it. */
function innermost(analysis: Analysis, node: Node): Node {
  const first = analysis.uses.get(unwrap(node))?.call?.arguments[0]
  return first ? innermost(analysis, first) : unwrap(node)
}

/** Whether the bare argument would gain a `this`, a name, a direct `eval` or a deletion that it did not have. */
function bindsToPlace(analysis: Analysis, use: Use): boolean {
  const { tree } = analysis
  const value = innermost(analysis, use.node)
  const slot = valueSlot(tree, use.node)
  if (slot.parent.type === 'UnaryExpression') return slot.parent.operator === 'delete'
  if (slot.key === 'callee' || slot.key === 'tag') {
    if (value.type === 'Identifier') return value.name === 'eval' || isInsideWith(tree, value)
    return isMember(value) && slot.parent.type !== 'NewExpression'
  }
  const anonymous =
    /^(?:ArrowFunction|Function|Class)Expression$/.test(value.type) && !('id' in value && value.id)
  return anonymous && !analysis.uses.has(value) && NAMING.test(slotName(slot))
}

/** Whether a line break is left between the start of a call and its value, where `return` would end. */
function leavesLineBreak(tree: Tree, call: Node, kept: Node, fix: boolean): boolean {
  const [outer, inner] = [rangeOf(call), rangeOf(kept)]
  const around = tree.code.slice(outer.start, inner.start) + tree.code.slice(inner.end, outer.end)
  return /[\n\r\u2028\u2029]/.test(around) && (!fix || /\/[/*]/.test(around))
}

export function stripUses(analysis: Analysis, edits: Edits, { fix, passed }: StripSettings): void {
  const { tree, uses } = analysis
  const awaitsOf = (use: Use): Node[] => (fix ? [] : awaitsIn(use.reference))
  const effects = (node: Node): Node[] =>
    effectsOf(analysis, node).filter((effect) => !(fix && analysis.meanings.of(effect)))

  function handedBack({ call }: Use): Code {
    const [first, ...others] = call?.arguments ?? []
    if (!first) return analysis.scopes.declares('undefined') ? member(array([]), 0) : name('undefined')
    // An empty spread lets a later argument come first.
    if (first.type === 'SpreadElement') return member(array([first, ...others].map(source)), 0)
    const later = others.flatMap(effects)
    if (later.length) return member(array([first, ...later].map(source)), 0)
    const inner = uses.get(first)
    return inner ? valueFor(inner) : source(first)
  }

  function valueFor(use: Use): Code {
    const value = use.call ? handedBack(use) : passed(use)
    return sequence([...awaitsOf(use).map(source), value])
  }

  for (const use of uses.values()) {
    let code = valueFor(use)
    if (use.call && code.kind === 'source' && bindsToPlace(analysis, use)) code = sequence([literal(0), code])
    const breaks = code.kind === 'source' && leavesLineBreak(tree, use.node, code.node, fix)
    edits.expressions.set(use.node, breaks ? group(code) : inPlaceOf(tree, use.node, code))

    const statement = discardingStatement(tree, use.node)
    if (statement?.type !== 'ExpressionStatement') continue
    const left = effects(statement.expression)
    if (left[0] === unwrap(statement.expression)) continue
    const codes = left.map((node) => (node.type === 'SpreadElement' ? array([source(node)]) : source(node)))
    replaceStatement(
      tree,
      edits,
      statement,
      codes.map((effect) => asStatement(tree, effect)),
    )
  }
}
