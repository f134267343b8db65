import type * as TS from 'typescript'
import type { Range } from '../transform/syntax/tree'

/** A file's text with the bodies of its quiet functions blanked: quick to parse, and each range as it was. */
export function outlineOf(ts: typeof TS, file: TS.SourceFile, isQuiet: (range: Range) => boolean): string {
  let [outline, at] = ['', 0]
  function visit(node: TS.Node): void {
    const body = ts.isFunctionLike(node) && 'body' in node ? node.body : undefined
    if (!body || !ts.isBlock(body) || !isQuiet({ start: node.pos, end: node.end })) {
      ts.forEachChild(node, visit)
      return
    }
    const [start, end] = [body.statements.pos, body.end - 1]
    outline +=
      file.text.slice(at, start) +
      file.text.slice(start, end).replace(/.+/g, (line) => ' '.repeat(line.length))
    at = end
  }
  visit(ts.getOriginalNode(file))
  return outline + file.text.slice(at)
}
