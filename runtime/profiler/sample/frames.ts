import { isOwnFile } from '../../stack/frames'
import type { Position } from '../../stack/source-maps'
import { describeFunction, kindOf, pseudoFunction } from '../functions'
import type { Tree } from '../tree'
import { scriptAt, sourcePosition, toOffset, toPosition } from './scripts'

/** A function as V8 names it: the place is where it starts, in the code that ran. */
export interface RawFrame extends Position {
  name: string
}

const HOOK_FILES =
  /^node:(?:internal\/)?(?:async_hooks|promise_hooks|async_local_storage|async_context_frame|inspector)/
const TO_PARAMETERS = /[^(=;{]{0,300}(?=\()/y

/** Ours, or the part of Node that runs because we follow the request. */
export const isOverhead = (path: string): boolean => isOwnFile(path) || HOOK_FILES.test(path)

export function isUserCode(path: string): boolean {
  const kind = kindOf(path)
  return (kind === 'app' || kind === 'package') && !isOwnFile(path)
}

/** Samples place a function at its parameters, and counters and stacks at its first word. This gives the former. */
export function atParameters(position: Position): Position {
  const offset = toOffset(position)
  if (offset === undefined) return position
  TO_PARAMETERS.lastIndex = offset
  const skipped = TO_PARAMETERS.exec(scriptAt(position.file)?.source ?? '')?.[0].length
  return skipped ? toPosition(position.file, offset + skipped) : position
}

export const isTopLevel = ({ name, line, column }: RawFrame): boolean => !name && line <= 1 && column <= 1

export function frameKey(frame: RawFrame): string {
  if (!frame.file) return `\n${frame.name}:${frame.line}:${frame.column}`
  if (isTopLevel(frame)) return frame.file
  // A class's field initialisers start where its default constructor does.
  const { line, column } = atParameters(frame)
  return `${frame.file}\n${line}:${column}${frame.name.startsWith('<') ? frame.name : ''}`
}

export function internFrame(tree: Tree, frame: RawFrame): number {
  return tree.fn(frameKey(frame), () => {
    if (!frame.file) return pseudoFunction(frame.name || '(evaluated code)')
    if (!isTopLevel(frame)) return describeFunction(frame.name, sourcePosition(atParameters(frame)))
    return describeFunction('(top level)', { file: frame.file, line: 1, column: 1 })
  })
}

/**
 * The node for a stack, outermost frame first; undefined for time that was ours. Left out are our frames,
 * and the frames of Node's that lead from the event loop to the first of the user's.
 */
export function nodeForStack(
  tree: Tree,
  stack: RawFrame[],
  intern: (frame: RawFrame) => number,
): number | undefined {
  const lastUser = stack.findLastIndex(({ file }) => isUserCode(file))
  if (stack.findLastIndex(({ file }) => isOverhead(file)) > lastUser) return undefined
  const firstUser = stack.findIndex(({ file }) => isUserCode(file))
  let node = -1
  for (const frame of stack.slice(Math.max(firstUser, 0))) {
    if (!isOverhead(frame.file)) node = tree.child(node, intern(frame))
  }
  return node < 0 ? undefined : node
}
