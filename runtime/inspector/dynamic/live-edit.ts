// Prepares functions of a module that has already run. V8 finds what changed by comparing the two texts, and
// takes a function whose first or last character seems to be part of a change for a new one, which nobody holds.
import { planBlocks } from '../../../transform/dynamic'
import type { FileTarget, Problem } from '../../../transform/dynamic/target'
import { linkedMap } from '../../../transform/source-maps'
import { applyWraps } from '../../../transform/trace/wraps'
import type { RunningCode } from './running-code'

/** V8 takes neighbouring changed lines of this length as one change, without comparing their characters. */
const MAX_COMPARED = 800

/** Whether V8 will compare by the character on each of the lines `edges`. */
function comparesClosely(before: string, after: string, edges: number[]): boolean {
  const [old, lines] = [before.split('\n'), after.split('\n')]
  const changedFrom = (index: number, step: number): number =>
    old[index] === lines[index] ? 0 : (lines[index] as string).length + 1 + changedFrom(index + step, step)
  return edges.every((line) => {
    const own = changedFrom(line - 1, 1)
    return own === 0 || own + changedFrom(line - 2, -1) < MAX_COMPARED
  })
}

/** The problem of each target that is not prepared afterwards, by its id. */
export function editRunning(running: RunningCode, file: string, targets: FileTarget[]): Map<string, Problem> {
  const source = running.sourceOf(file)
  const plan = planBlocks(source, file, targets, { inputMap: linkedMap(source, file), bracesOnly: true })
  const { tree, stages, edges, prepared, problems } = plan
  if (!tree || !prepared.length) return problems

  const texts = stages.map((wraps) => applyWraps(tree, wraps).code)
  const comparable = texts.every((text, index) => comparesClosely(texts[index - 1] ?? source, text, edges))
  const refusedAt = comparable ? texts.findIndex((text) => !running.replace(file, text)) : 0
  if (refusedAt < 0) return problems
  for (const text of [source, ...texts].slice(0, refusedAt).reverse()) running.replace(file, text)
  for (const [id] of prepared) problems.set(id, { kind: 'unreached' })
  return problems
}
