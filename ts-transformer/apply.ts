// The edits were planned on another parser's tree of the same text. A node's range ties the two together.
import type { Node } from '@babel/types'
import type * as TS from 'typescript'
import { type Edits, editedIn } from '../transform/rules/edits'
import { rangeOf } from '../transform/syntax/tree'
import { nodeBuilders } from './nodes'

export interface Compilation {
  ts: typeof TS
  context: TS.TransformationContext
  file: TS.SourceFile
}

const keyOf = (node: Node): string => `${rangeOf(node).start}-${rangeOf(node).end}`

const byRange = <Value>(entries: Iterable<[Node, Value]>): Map<string, Value> =>
  new Map([...entries].map(([node, value]) => [keyOf(node), value]))

/** The `.b` of `dump?.(a).b` is a link of an optional chain only as long as the `?.` is there. */
function endChain(ts: typeof TS, node: TS.Node): TS.Node {
  if (!ts.isOptionalChain(node) || ('questionDotToken' in node && node.questionDotToken)) return node
  if (ts.isOptionalChain(node.expression)) return node
  const { factory: make } = ts
  const { expression } = node
  if (ts.isPropertyAccessExpression(node)) return make.createPropertyAccessExpression(expression, node.name)
  if (ts.isElementAccessExpression(node))
    return make.createElementAccessExpression(expression, node.argumentExpression)
  return ts.isCallExpression(node)
    ? make.createCallExpression(expression, undefined, node.arguments)
    : expression
}

export function applyEdits({ ts, context, file }: Compilation, edits: Edits): TS.SourceFile {
  const { factory } = ts
  const expressions = byRange(edits.expressions)
  const statements = byRange(edits.statements)
  const isEdited = editedIn(edits)
  const dropped = new Set([...edits.dropped].map(keyOf))
  // A node that an earlier transformer made has no range.
  const keyFor = (node: TS.Node): string => (node.pos < 0 ? '' : `${node.getStart(file)}-${node.end}`)
  const isItem = (node: TS.Node): boolean =>
    ts.isImportSpecifier(node) ||
    ts.isExportSpecifier(node) ||
    ts.isVariableDeclaration(node) ||
    ts.isBindingElement(node)

  function find(within: TS.Node, key: string): TS.Node | undefined {
    return ts.forEachChild(within, (child) =>
      ts.isExpression(child) && keyFor(child) === key ? child : find(child, key),
    )
  }

  const buildersFor = (replaced: TS.Node) =>
    nodeBuilders(ts, (piece) => {
      const node = find(replaced, keyOf(piece))
      if (node) return visit(node) as TS.Expression
      throw new Error(
        `dumpdie: another transformer has changed a call in ${file.fileName}. List dumpdie/ts-transformer first.`,
      )
    })

  function visit(node: TS.Node): TS.VisitResult<TS.Node | undefined> {
    if (node.pos >= 0 && !isEdited({ start: node.pos, end: node.end })) return node
    const key = keyFor(node)
    if (dropped.has(key) && isItem(node)) return undefined
    const list = statements.get(key)
    if (list && ts.isStatement(node)) {
      const [first, ...others] = list.map(buildersFor(node).statement)
      return first ? [ts.setTextRange(first, node), ...others] : factory.createNotEmittedStatement(node)
    }
    const code = expressions.get(key)
    // Two nodes have the range of the expression inside them: `{ dump }`'s property, and what follows `extends`.
    const shorthand = ts.isShorthandPropertyAssignment(node)
    if (code && (shorthand || (ts.isExpression(node) && !ts.isExpressionWithTypeArguments(node)))) {
      const made = buildersFor(node).expression(code)
      if (made.pos < 0) ts.setSourceMapRange(made, node)
      return shorthand ? factory.createPropertyAssignment(node.name.text, made) : made
    }
    const visited = ts.visitEachChild(node, visit, context)
    return visited === node ? node : endChain(ts, visited)
  }

  const visited = ts.visitEachChild(file, visit, context)
  const body = [...visited.statements]
  const afterDirectives = body.findIndex(
    (item) => !ts.isExpressionStatement(item) || !ts.isStringLiteral(item.expression),
  )
  body.splice(afterDirectives, 0, ...edits.prologue.map(buildersFor(file).statement))
  const result = factory.updateSourceFile(
    visited,
    ts.setTextRange(factory.createNodeArray(body), visited.statements),
  )
  // The printer copies comments from the text of the file that it is given, and this one is our own copy.
  for (const { start, end } of edits.comments) {
    result.text = result.text.slice(0, start).padEnd(end) + result.text.slice(end)
  }
  return result
}
