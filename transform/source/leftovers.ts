import { isPlaced } from '../rules/annotate'
import { planEdits } from '../rules/plan'
import { positionOf } from '../rules/sites'
import { analyse } from '../rules/uses'
import { parseSource } from '../syntax/parse'
import { textOf } from '../syntax/tree'
import { applyEdits } from './apply'
import { openDraft } from './draft'

/** A call that is left in a file, or a place where the function is passed on. */
export interface Leftover {
  line: number
  column: number
  name: 'dump' | 'dd'
  /** As written. */
  text: string
}

export interface Leftovers {
  calls: Leftover[]
  /** The file's text without them. Those inside `with` stay. */
  remove(): string
}

/** Throws the parser's error for a file that does not parse. */
export function findLeftovers(code: string, filename: string): Leftovers {
  const { program, comments } = parseSource(code, filename)
  const analysis = analyse(program, code, filename)
  const { tree, uses, uncertain } = analysis
  // `globalThis.dump = dump` and a re-export are set-up, which is meant to stay.
  for (const use of uses.values()) if (!isPlaced(tree, use)) uses.delete(use.node)
  const calls = [...uses.values(), ...uncertain]
    .map(({ node, name }) => ({ ...positionOf(tree, node), name, text: textOf(tree, node) }))
    .sort((a, b) => a.line - b.line || a.column - b.column)

  function remove(): string {
    const edits = planEdits(analysis, { mode: 'fix', root: '.' })
    if (!edits) return code
    const draft = openDraft(tree, comments ?? [], false)
    applyEdits(draft, edits)
    return draft.text.toString()
  }
  return { calls, remove }
}
