// Code that was compiled before we saw it has other names and lines, and functions that nobody wrote.
import { readFileSync } from 'node:fs'
import type { Node } from '@babel/types'
import {
  AnyMap,
  originalPositionFor,
  type SectionedSourceMapInput,
  sourceContentFor,
} from '@jridgewell/trace-mapping'
import { sourcePath } from '../source-maps'
import { SCRIPT_FILE } from '../syntax/declared-format'
import { parseSource } from '../syntax/parse'
import { indexTree, slotOf, type Tree } from '../syntax/tree'
import { type FunctionNode, functionsOf, headOf } from './functions'

/** The line counts from 1 and the column from 0, as in Babel. */
interface Position {
  line: number
  column: number
}

export interface Place extends Position {
  path: string
}

/** A function as it was written. For a language that we cannot parse, the compiled one stands in. */
export interface Original extends Place {
  tree: Tree
  fn: FunctionNode
}

export interface Origins {
  /** By compiled function, outer ones first. A compiler's own helpers are not among them. */
  functions: Map<FunctionNode, Original>
  placeOf(node: Node): Place | undefined
}

export const startOf = (node: Node): Position => node.loc?.start as Position
const notAfter = (a: Position, b: Position): boolean => (a.line - b.line || a.column - b.column) <= 0

/** Undefined for a file that does not parse, which the user's own tool will report. */
export function parseTree(code: string, filename: string): Tree | undefined {
  try {
    return indexTree(parseSource(code, filename).program, code, filename)
  } catch {
    return undefined
  }
}

/** Finds the innermost function that has a position between its first word and the start of its body. */
function headFinder(tree: Tree): (position: Position) => FunctionNode | undefined {
  const byLine = new Map<number, [start: Position, fn: FunctionNode][]>()
  for (const fn of functionsOf(tree)) {
    const { parent } = slotOf(tree, fn)
    const start = startOf(parent.type.startsWith('Export') ? parent : fn)
    for (let line = start.line; line <= startOf(fn.body).line; line++) {
      if (!byLine.get(line)?.push([start, fn])) byLine.set(line, [[start, fn]])
    }
  }
  return (at) =>
    byLine.get(at.line)?.findLast(([start, fn]) => notAfter(start, at) && notAfter(at, startOf(fn.body)))?.[1]
}

function readOriginal(path: string, content: string | null) {
  try {
    const tree = SCRIPT_FILE.test(path) && parseTree(content ?? readFileSync(path, 'utf8'), path)
    return tree ? { tree, find: headFinder(tree) } : undefined
  } catch {
    return undefined
  }
}

const written = (tree: Tree, fn: FunctionNode): Original => ({
  ...startOf(headOf(fn)),
  path: tree.filename,
  tree,
  fn,
})

function throughMap(tree: Tree, root: string, inputMap: object): Origins {
  const map = new AnyMap(inputMap as SectionedSourceMapInput)
  const files = new Map<string, ReturnType<typeof readOriginal>>()
  const functions: Origins['functions'] = new Map()
  const claimed = new Set<Node>()

  function placeOf(node: Node): (Place & { source: string }) | undefined {
    const found = originalPositionFor(map, startOf(node))
    const { source } = found
    return source === null ? undefined : { ...found, source, path: sourcePath(source, tree.filename, root) }
  }

  function trace(fn: FunctionNode, at: Node): Original | undefined {
    const place = placeOf(at)
    if (!place) return undefined
    const { path, source } = place
    if (!files.has(path)) files.set(path, readOriginal(path, sourceContentFor(map, source)))
    const file = files.get(path)
    if (!file) return { ...place, tree, fn }
    const found = file.find(place)
    return found && !claimed.has(found) ? written(file.tree, found) : undefined
  }

  for (const fn of functionsOf(tree)) {
    const original = trace(fn, headOf(fn)) ?? (fn.body.type === 'BlockStatement' && trace(fn, fn.body))
    if (!original) continue
    claimed.add(original.fn)
    functions.set(fn, original)
  }
  return { functions, placeOf }
}

/** With no map, or one that cannot be read, the code is its own original. */
export function originsOf(tree: Tree, root: string, inputMap: object | undefined): Origins {
  try {
    if (inputMap) return throughMap(tree, root, inputMap)
  } catch {
    // The places in the compiled file are still true of that file.
  }
  return {
    functions: new Map(functionsOf(tree).map((fn) => [fn, written(tree, fn)])),
    placeOf: (node) => ({ ...startOf(node), path: tree.filename }),
  }
}
