// Prepares functions, or lines of them, to be timed as blocks. Nothing moves, so variables keep their scope:
//
//   const rows = await query()
//   b(0,OPEN,0);const rows = b?.(await b(query(),AWAIT),RESUME);b(0,CLOSE,0);
import type { Node } from '@babel/types'
import { BLOCK_GLOBAL, type BlockSite, blockSteps } from '../../runtime/inspector/dynamic/protocol'
import { nearest } from '../../runtime/options/rules'
import type { RawMap } from '../source-maps'
import { quote } from '../syntax/quote'
import { isFunction, rangeOf, slotOf, slotsAbove, type Tree } from '../syntax/tree'
import { encloseBody, markPauses, nodesByOwner } from '../trace/enclose'
import { type FunctionNode, headOf, ownerOf, pathsOf } from '../trace/functions'
import { type Origins, originsOf, parseTree, startOf } from '../trace/originals'
import { applyWraps, around, inside, type Wrap } from '../trace/wraps'
import { compiledRange, type Statements, writtenRange } from './range'
import { type FileTarget, isRange, type Problem, pathIn } from './target'

interface Block {
  fn: FunctionNode
  site: BlockSite
  /** Absent for a whole function. */
  range?: Statements
}

export interface Plan {
  tree: Tree | undefined
  /** The last is the whole edit. Those before it lead there in steps that V8 can follow in a running program. */
  stages: Wrap[][]
  /** The lines on which the edited functions begin and end. */
  edges: number[]
  /** The blocks that the edit prepares. A target that the code has already is neither here nor a problem. */
  prepared: BlockSite[]
  problems: Map<string, Problem>
}

/** With this before it, no comparison of texts can mistake one of our braces for the function's last. */
const ANCHOR = '/*~*/'

function blocksOf(tree: Tree, origins: Origins, target: FileTarget): Block[] | Problem {
  const known = [...origins.functions]
    .filter(([, { path }]) => path === (target.source ?? path))
    .map(([fn, original]) => ({
      fn,
      original,
      names: pathsOf(original.tree, original.fn).map((path) => pathIn(path.join('.')).join('.')),
      depth: [...slotsAbove(original.tree, original.fn)].filter(({ parent }) => isFunction(parent)).length,
    }))
  const named = known.filter(({ names }) => names.includes(pathIn(target.function).join('.')))
  const outermost = named.filter(({ depth }) => named.every((other) => depth <= other.depth))
  if (!outermost.length) {
    const names = known.flatMap((each) => each.names).filter((name) => /^[^.]/.test(name))
    return { kind: 'missing', nearest: nearest(target.function, [...new Set(names)].slice(0, 2000)) }
  }
  const blocks: Block[] = []
  for (const { fn, original } of outermost) {
    if (!isRange(target)) {
      blocks.push({ fn, site: [target.id, original.path, original.line] })
      continue
    }
    const written = writtenRange(original, target)
    if (typeof written === 'string') return { kind: 'range', reason: written }
    const range = compiledRange(tree, fn, origins, written)
    if (!range) return { kind: 'range', reason: 'the compiled code has no statement for these lines.' }
    const site: BlockSite = [target.id, original.path, startOf(written.first).line]
    blocks.push({ fn: ownerOf(tree, range.first) as FunctionNode, site, range })
  }
  return blocks
}

const handlers = (call: string, site = ''): string =>
  `catch(e){throw ${call}(e,${blockSteps.fail}${site})}finally{${call}(0,${blockSteps.close}${site})}`

/** A `break`, a `continue` or an error that is caught can leave the range early, and its block with it. */
function markRange(
  tree: Tree,
  fn: FunctionNode,
  { first, last }: Statements,
  call: string,
  site: number,
): Wrap[] {
  const { parent, list } = slotOf(tree, first)
  const marks = around(
    { start: rangeOf(first).start, end: rangeOf(last).end },
    `${call}(0,${blockSteps.open},${site});`,
    `;${call}(0,${blockSteps.close},${site});`,
  )
  if (parent === fn.body) return [marks]
  const [open, close] = ['{try{', `}${handlers(call, `,${site}`)}}`]
  if (parent.type === 'SwitchCase') return [around(rangeOf(slotOf(tree, parent).parent), open, close), marks]
  return [
    around(list && parent.type === 'BlockStatement' ? inside(rangeOf(parent)) : marks, open, close),
    marks,
  ]
}

/** A block goes on until the promise that its function returns has settled. */
function markReturns(fn: FunctionNode, nodes: Node[], call: string): Wrap[] {
  if (fn.generator || ('kind' in fn && fn.kind === 'constructor')) return []
  const results =
    fn.body.type === 'BlockStatement'
      ? nodes.flatMap((node) => (node.type === 'ReturnStatement' && node.argument) || [])
      : [fn.body]
  return results.map((node) => around(rangeOf(node), ` ${call}((`, `),${blockSteps.return})`))
}

function wrapsOf(
  tree: Tree,
  fn: FunctionNode,
  nodes: Node[],
  blocks: Block[],
): { frame: Wrap[]; inner: Wrap[] } {
  // A later edit of the same function gets a variable of its own.
  const call = `__dumpdie_${blocks[0]?.site[0].slice(0, 4)}`
  const sites = blocks.map(({ site: [id, file, line] }) => `["${id}",${quote(file)},${line}]`)
  const start = `var ${call}=typeof ${BLOCK_GLOBAL}=="function"&&${BLOCK_GLOBAL}(${sites})||(v=>v)`
  const opens = blocks.flatMap(({ range }, index) => (range ? [] : `${call}(0,${blockSteps.open},${index})`))
  const frame = encloseBody(fn, nodes, [start, ...opens].join(';'), handlers(call) + ANCHOR)
  const inner = [
    ...blocks.flatMap(({ range }, index) => (range ? markRange(tree, fn, range, call, index) : [])),
    ...markReturns(fn, nodes, call),
    ...markPauses(tree, fn, nodes, call),
  ]
  // A constructor's frame may begin only after its `super()`.
  return { frame, inner: inner.filter((wrap) => wrap.start >= (frame[0] as Wrap).start) }
}

/** `bracesOnly` leaves out arrow functions with no braces, whose end cannot stay as it is. */
export function planBlocks(
  code: string,
  filename: string,
  given: FileTarget[],
  { inputMap, bracesOnly }: { inputMap?: object; bracesOnly?: boolean },
): Plan {
  const targets = new Map(given.filter(({ id }) => !code.includes(id)).map((target) => [target.id, target]))
  const tree = targets.size ? parseTree(code, filename) : undefined
  const problems = new Map<string, Problem>(
    tree ? [] : [...targets.keys()].map((id) => [id, { kind: 'missing' }]),
  )
  if (!tree) return { tree, stages: [], edges: [], prepared: [], problems }

  const origins = originsOf(tree, process.cwd(), inputMap)
  const blocks: Block[] = []
  for (const [id, target] of targets) {
    const found = blocksOf(tree, origins, target)
    if (!Array.isArray(found)) problems.set(id, found)
    else if (bracesOnly && found.some(({ fn }) => fn.body.type !== 'BlockStatement'))
      problems.set(id, { kind: 'unreached' })
    else blocks.push(...found)
  }
  const owned = nodesByOwner(tree)
  const functions = [...new Set(blocks.map(({ fn }) => fn))]
  const stages: Wrap[][] = []
  for (const fn of functions) {
    const { frame, inner } = wrapsOf(
      tree,
      fn,
      owned.get(fn) ?? [],
      blocks.filter((block) => block.fn === fn),
    )
    const [done = [], brace] = [stages.at(-1), rangeOf(fn).end - 1]
    stages.push(
      [...done, around({ start: brace, end: brace }, ANCHOR)],
      [...done, ...frame],
      [...done, ...frame, ...inner],
    )
  }
  return {
    tree,
    stages,
    edges: functions.flatMap((fn) => [startOf(headOf(fn)).line, fn.loc?.end.line as number]),
    prepared: blocks.map(({ site }) => site),
    problems,
  }
}

/** Undefined means unchanged. Problems are for the inspector to report, which knows what the app asks for. */
export function prepareBlocks(
  code: string,
  filename: string,
  targets: FileTarget[],
  inputMap: object | undefined,
): { code: string; map: RawMap } | undefined {
  const own = targets.filter(({ file }) => file === filename)
  const { tree, stages, prepared } = planBlocks(code, filename, own, { inputMap })
  return tree && prepared.length ? applyWraps(tree, stages.at(-1) as Wrap[]) : undefined
}
