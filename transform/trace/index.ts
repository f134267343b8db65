// Instruments each function of a file for the profiler's trace back end:
//
//   function add(a, b) { return a + b }
//   function add(a, b) {;var c=typeof TRACE=="function"&&TRACE("site");try{ return a + b }finally{c&&c()}}
import { type FunctionSort, TRACE_GLOBAL, writeSite } from '../../runtime/profiler/trace/protocol'
import { siteFile } from '../options'
import type { RawMap } from '../source-maps'
import { quote } from '../syntax/quote'
import { rangeOf, slotsAbove } from '../syntax/tree'
import { encloseBody, markPauses, nodesByOwner } from './enclose'
import { type FunctionNode, nameOf } from './functions'
import { originsOf, parseTree } from './originals'
import { applyWraps, around } from './wraps'

export interface TraceOptions {
  root: string
  /** The map of the code, if it is compiled. */
  inputMap?: object
  /** The code runs where it is read, so its files can be named in full. */
  inPlace?: boolean
}

const CALL = '__dumpdie_call'

// It tells the profiler that there is code to trace, and V8 is quicker to read a global that exists.
const DECLARE_GLOBAL = `try{typeof ${TRACE_GLOBAL}=="undefined"&&Object.defineProperty(globalThis,"${TRACE_GLOBAL}",{value:null,writable:true})}catch(_){}`

function sortOf({ async, generator }: FunctionNode): FunctionSort {
  if (generator) return async ? 'asyncGenerator' : 'generator'
  return async ? 'async' : 'plain'
}

/** Undefined means unchanged. */
export function traceSource(
  code: string,
  filename: string,
  { root, inputMap, inPlace }: TraceOptions,
): { code: string; map: RawMap } | undefined {
  const tree = parseTree(code, filename)
  if (!tree) return undefined
  const owned = nodesByOwner(tree)
  const wraps = [...originsOf(tree, root, inputMap).functions].flatMap(([fn, original]) => {
    // The object of a `with` would be asked for our names.
    if ([...slotsAbove(tree, fn)].some(({ parent }) => parent.type === 'WithStatement')) return []
    const sort = sortOf(fn)
    const site = writeSite({
      name: nameOf(original.tree, original.fn),
      file: inPlace ? original.path : siteFile(original.path, root),
      line: original.line,
      column: original.column + 1,
      sort,
    })
    const enter = `var ${CALL}=typeof ${TRACE_GLOBAL}=="function"&&${TRACE_GLOBAL}(${quote(site)})`
    const nodes = owned.get(fn) ?? []
    if (sort === 'plain') return encloseBody(fn, nodes, enter, `finally{${CALL}&&${CALL}()}`)
    return [
      ...encloseBody(fn, nodes, `${enter}||(v=>v)`, `finally{${CALL}()}`),
      ...markPauses(tree, fn, nodes, CALL),
    ]
  })
  const [first] = tree.program.body
  if (!first || !wraps.length) return undefined
  return applyWraps(tree, [
    around({ start: rangeOf(first).start, end: code.length }, DECLARE_GLOBAL),
    ...wraps,
  ])
}
