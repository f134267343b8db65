// Sites for code that was compiled before we saw it: the source map leads to the file, and the file to the text.
import { readFileSync } from 'node:fs'
import type { Node } from '@babel/types'
import {
  AnyMap,
  originalPositionFor,
  type SectionedSourceMapInput,
  sourceContentFor,
} from '@jridgewell/trace-mapping'
import type { CallSite } from '../../runtime/dump/site'
import { siteFile } from '../options'
import { sourcePath } from '../source-maps'
import { parseSource } from '../syntax/parse'
import type { Tree } from '../syntax/tree'
import { positionOf, siteIn } from './sites'
import { type Analysis, analyse, type Use } from './uses'

function analyseOriginal(path: string, content: string | null): Analysis | undefined {
  try {
    const code = content ?? readFileSync(path, 'utf8')
    return analyse(parseSource(code, path).program, code, path)
  } catch {
    // Not on this machine, or not JavaScript: the place is still known, and the compiled text has to do.
    return undefined
  }
}

/** The use of the same sort that starts nearest to a position, on its line. */
function useAt({ tree, uses }: Analysis, like: Use, line: number, column: number): Use | undefined {
  const distance = (node: Node): number => {
    const position = positionOf(tree, node)
    return position.line === line ? Math.abs(position.column - column) : Infinity
  }
  return [...uses.values()]
    .filter(({ name, call }) => name === like.name && call?.arguments.length === like.call?.arguments.length)
    .map((use) => ({ use, away: Math.min(distance(use.reference), distance(use.node)) }))
    .filter(({ away }) => away < Infinity)
    .sort((a, b) => a.away - b.away)[0]?.use
}

/** A map that cannot be read, or that does not cover a call, leaves the call its place in the compiled file. */
export function originalSites(tree: Tree, root: string, inputMap: object): (use: Use) => CallSite {
  const originals = new Map<string, Analysis | undefined>()
  let map: InstanceType<typeof AnyMap> | undefined

  function trace(use: Use, compiled: CallSite): CallSite {
    map ??= new AnyMap(inputMap as SectionedSourceMapInput)
    const { line, column } = positionOf(tree, use.reference)
    const found = originalPositionFor(map, { line, column: column - 1 })
    if (found.source === null) return compiled
    const path = sourcePath(found.source, tree.filename, root)
    if (!originals.has(path)) originals.set(path, analyseOriginal(path, sourceContentFor(map, found.source)))
    const original = originals.get(path)
    const written = original && useAt(original, use, found.line, found.column + 1)
    const file = siteFile(path, root)
    return written
      ? siteIn(original.tree, file, written)
      : { ...compiled, file, line: found.line, column: found.column + 1 }
  }

  return (use) => {
    const compiled = siteIn(tree, siteFile(tree.filename, root), use)
    try {
      return trace(use, compiled)
    } catch {
      return compiled
    }
  }
}
