// Puts a function's body in a `try`, and marks each point at which it gives up the thread:
//
//   async (id) => save(await load(id))
//   async (id) => {var c=…;try{return save(c?.(await c(load(id),1),2))}finally{c()}}
//
// No function, promise or tick is added, so stacks and the order of microtasks stay as they were.
import type { BlockStatement, Node } from '@babel/types'
import { steps } from '../../runtime/profiler/trace/protocol'
import { rangeOf, slotOf, type Tree } from '../syntax/tree'
import { type FunctionNode, ownerOf } from './functions'
import { keepHoisting } from './hoisting'
import { around, inside, type Wrap } from './wraps'

/** The nodes that each function runs itself, parents first. */
export function nodesByOwner(tree: Tree): Map<Node | undefined, Node[]> {
  const owned = new Map<Node | undefined, Node[]>()
  for (const node of tree.nodes) {
    if (!/(?:Statement|Declaration|Clause|(?:Await|Yield)Expression)$/.test(node.type)) continue
    const owner = ownerOf(tree, node)
    if (!owned.get(owner)?.push(node)) owned.set(owner, [node])
  }
  return owned
}

const callsSuper = (node: Node): boolean =>
  node.type === 'ExpressionStatement' &&
  node.expression.type === 'CallExpression' &&
  node.expression.callee.type === 'Super'

/**
 * What the `try` begins after. Some compilers assign `constructor(private x)` after `super()` only if that
 * is a statement of the body itself, and otherwise before it, which throws.
 */
function preamble(fn: FunctionNode, body: BlockStatement): Node | undefined {
  const assigns = fn.params.some(({ type }) => type === 'TSParameterProperty')
  return (assigns ? body.body.find(callsSuper) : undefined) ?? body.directives.at(-1)
}

/** `first` is a statement, and `handlers` the clauses that follow the `try` block. */
export function encloseBody(fn: FunctionNode, nodes: Node[], first: string, handlers: string): Wrap[] {
  const body = fn.body as Node
  if (body.type !== 'BlockStatement') return [around(rangeOf(body), `{${first};try{return `, `}${handlers}}`)]
  const { start, end } = inside(rangeOf(body))
  const { statements, renames } = keepHoisting(fn, body, nodes)
  const from = preamble(fn, body)?.end ?? start
  return [around({ start: from, end }, `;${first};try{${statements}`, `}${handlers}`), ...renames]
}

function withLabels(tree: Tree, statement: Node): Node {
  const { parent } = slotOf(tree, statement)
  return parent.type === 'LabeledStatement' ? withLabels(tree, parent) : statement
}

const OPEN_ENDED = /^(?:(?:Expression|Return|Throw)Statement|VariableDeclaration)$/

/** After a bare `yield`, the next line starts a statement. After our bracket, it might go on with this one. */
function semicolonFor(tree: Tree, node: Node): Wrap[] {
  const inLoopHead = /^(?:init|left)$/.test(slotOf(tree, node).key)
  const open = OPEN_ENDED.test(node.type) && !inLoopHead && tree.code[rangeOf(node).end - 1] !== ';'
  return open ? [around(rangeOf(node), '', ';')] : []
}

/** The wraps that tell the variable `call` where an async function or a generator pauses and goes on. */
export function markPauses(tree: Tree, fn: FunctionNode, nodes: Node[], call: string): Wrap[] {
  const tell = (step: number): string => `${call}(0,${step});`
  const pause = (operand: Node, step: number): Wrap => around(rangeOf(operand), ` ${call}((`, `),${step})`)
  // With `?.`, V8's error messages call the result "(intermediate value)", as they do that of an `await`.
  const resume = (node: Node): Wrap => around(rangeOf(node), `${call}?.(`, `,${steps.resume})`)
  // A rejection, `throw()` and `return()` go on in a handler.
  const resumeIn = (block: BlockStatement): Wrap => around(inside(rangeOf(block)), tell(steps.resume))

  function marksOf(node: Node): Wrap[] {
    switch (node.type) {
      case 'AwaitExpression':
        return fn.async ? [resume(node), pause(node.argument, steps.await)] : []
      case 'YieldExpression':
        return [
          resume(node),
          node.argument
            ? pause(node.argument, node.delegate ? steps.delegate : steps.yield)
            : around(rangeOf(node), '', ` ${call}(void 0,${steps.yield})`),
        ]
      case 'ReturnStatement':
        return fn.async && fn.generator && node.argument ? [pause(node.argument, steps.await)] : []
      case 'CatchClause':
        return [resumeIn(node.body)]
      case 'TryStatement':
        return node.finalizer ? [resumeIn(node.finalizer)] : []
      case 'ForOfStatement':
        if (!node.await) return []
        return [
          around(rangeOf(withLabels(tree, node)), 'try{', `}finally{${tell(steps.resume)}}`),
          pause(node.right, steps.iterate),
          around(rangeOf(node.body), `{${tell(steps.resume)}try{`, `}finally{${tell(steps.await)}}}`),
        ]
      default:
        return []
    }
  }
  return nodes.flatMap((node) => [...semicolonFor(tree, node), ...marksOf(node)])
}
