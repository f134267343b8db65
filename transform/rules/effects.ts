import type { Node } from '@babel/types'
import { isMember, unwrap } from '../syntax/tree'
import { handedOn } from './meaning'
import type { Analysis } from './uses'

const INERT =
  /^(?:(?!Template)\w+Literal|Identifier|PrivateName|ThisExpression|Super|MetaProperty|(?:Arrow)?FunctionExpression)$/

/** The `await` on the way to one of our functions, as in `(await import('dumpdie')).dump`. */
export function awaitsIn(expression: Node): Node[] {
  const node = unwrap(expression)
  if (node.type === 'AwaitExpression') return [node]
  const inner = isMember(node) ? node.object : handedOn(node)
  return inner ? awaitsIn(inner) : []
}

/**
 * The parts of an expression that must still run when its value is not wanted, in their order. Reading a name
 * or a property and applying an operator count as having no effect. A spread runs an iterator, so it stays.
 */
export function effectsOf(analysis: Analysis, expression: Node | null | undefined): Node[] {
  if (!expression) return []
  const node = unwrap(expression)
  const of = (...parts: (Node | null | undefined)[]): Node[] =>
    parts.flatMap((part) => effectsOf(analysis, part))
  /** `maybe` runs only for some values of `always`. */
  const branching = (always: Node, ...maybe: Node[]): Node[] => (of(...maybe).length ? [node] : of(always))

  const use = analysis.uses.get(node)
  if (use) return [...awaitsIn(use.reference), ...of(...(use.call?.arguments ?? []))]
  switch (node.type) {
    case 'ArrayExpression':
      return of(...node.elements)
    case 'SpreadElement':
      return unwrap(node.argument).type === 'ArrayExpression' ? of(node.argument) : [node]
    case 'ObjectExpression':
      return node.properties.flatMap((item) =>
        item.type === 'SpreadElement' ? of(item.argument) : of(item.key, 'value' in item ? item.value : null),
      )
    case 'TemplateLiteral':
    case 'SequenceExpression':
      return of(...node.expressions)
    case 'MemberExpression':
      return of(node.object, node.property)
    case 'OptionalMemberExpression':
      return branching(node.object, node.property)
    case 'BinaryExpression':
      return node.operator === '|>' ? [node] : of(node.left, node.right)
    case 'LogicalExpression':
      return branching(node.left, node.right)
    case 'ConditionalExpression':
      return branching(node.test, node.consequent, node.alternate)
    case 'UnaryExpression':
      return node.operator === 'delete' || node.operator === 'throw' ? [node] : of(node.argument)
    default:
      return INERT.test(node.type) ? [] : [node]
  }
}
