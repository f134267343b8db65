import { parseSource } from '../../../dist/transform/syntax/parse.js'
import { indexTree, isWritten, slotName, slotOf } from '../../../dist/transform/syntax/tree.js'

const UNWRAPPABLE =
  /^(?:Optional\w+\.(?:object|callee)|NewExpression\.callee|TSNonNull|Decorator|TSEnumMember)/

/** Puts `dump(...)` around a third of a file's expressions, and says how many calls that made. */
export function withCalls({ code, filename }) {
  const tree = indexTree(parseSource(code, filename).program, code, filename)
  const chosen = tree.nodes
    .filter(({ type }) => /(?<!Sequence|JSXEmpty)Expression$/.test(type) && !type.startsWith('JSX'))
    .filter((node) => !isWritten(tree, node) && !UNWRAPPABLE.test(slotName(slotOf(tree, node))))
    .filter((_, index) => index % 3 === 0)
  const marks = chosen.flatMap(({ start, end }) => [
    [end, ')'],
    [start, ' dump('],
  ])
  const pieces = []
  let at = 0
  for (const [position, mark] of marks.sort((a, b) => a[0] - b[0] || b[1].localeCompare(a[1]))) {
    pieces.push(code.slice(at, position), mark)
    at = position
  }
  return { filename, code: pieces.join('') + code.slice(at), count: chosen.length }
}
