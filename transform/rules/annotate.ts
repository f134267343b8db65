// dump(user, 1)   ->  _dumpdie.dumpAt({ file: "src/a.ts", line: 4, column: 3, args: ["user", "1"] }, user, 1)
// rows.map(dump)  ->  rows.map(_dumpdie.dumpAt.bind(null, { file: "src/a.ts", line: 5, column: 10, args: [] }))
import type { Node } from '@babel/types'
import type { CallSite } from '../../runtime/dump/site'
import { isCall, isMember, keyName, slotsAbove, type Tree, valueSlot } from '../syntax/tree'
import { array, type Code, call, group, literal, member, name, object, sequence, source } from './code'
import type { Edits } from './edits'
import { awaitsIn } from './effects'
import { inPlaceOf } from './grouping'
import type { Analysis, Use } from './uses'

export interface AnnotateSettings {
  siteOf(use: Use): CallSite
  /** The specifier of the runtime, and the name that the prologue loads it under. */
  runtime: string
  runtimeName: string
}

const siteCode = ({ file, line, column, args }: CallSite): Code =>
  object([
    ['file', literal(file)],
    ['line', literal(line)],
    ['column', literal(column)],
    ['args', array(args.map(literal))],
  ])

function isJest(node: Node): boolean {
  if (isCall(node)) return isJest(node.callee)
  return isMember(node) ? isJest(node.object) : keyName(node) === 'jest'
}

/** Jest moves these calls above all imports, and refuses a factory that names a variable from outside. */
export const isInMockFactory = (tree: Tree, node: Node): boolean =>
  [...slotsAbove(tree, node)].some(
    ({ parent, key }) =>
      key === 'arguments' && isCall(parent) && keyName(parent.callee) === 'mock' && isJest(parent),
  )

function runtimeFunction(tree: Tree, use: Use, { runtime, runtimeName }: AnnotateSettings): Code {
  const loaded = isInMockFactory(tree, use.node) ? call(name('require'), literal(runtime)) : name(runtimeName)
  return member(loaded, `${use.name}At`)
}

/** The function, tied to the place where it is passed on. */
export const boundToSite = (tree: Tree, use: Use, settings: AnnotateSettings): Code =>
  call(member(runtimeFunction(tree, use, settings), 'bind'), literal(null), siteCode(settings.siteOf(use)))

/**
 * Whether a use is where a dump is made. An imported function that is stored or exported is called from
 * elsewhere, and the stack says from where. Code that another plugin made has no place at all.
 */
export const isPlaced = (tree: Tree, use: Use): boolean =>
  Boolean(use.node.loc && (use.call || !use.imported || valueSlot(tree, use.node).key === 'arguments'))

function destructures(node: Node): boolean {
  if (node.type === 'SpreadElement') return destructures(node.argument)
  return node.type === 'AssignmentExpression' && node.left.type.endsWith('Pattern')
}

function siteArgument(use: Use, { siteOf }: AnnotateSettings): Code {
  const site = siteCode(siteOf(use))
  // V8 refuses `f({ a: 1 }, [b] = c)`: it takes the literal for a pattern too.
  return use.call?.arguments.some(destructures) ? group(sequence([literal(0), site])) : site
}

export function annotateUses(
  { tree, uses }: Analysis,
  edits: Edits,
  settings: AnnotateSettings & { passed(use: Use): Code },
): void {
  for (const use of uses.values()) {
    if (!isPlaced(tree, use)) continue
    const args = use.call?.arguments.map(source)
    const code = args
      ? call(runtimeFunction(tree, use, settings), siteArgument(use, settings), ...args)
      : settings.passed(use)
    const awaits = awaitsIn(use.reference).map(source)
    edits.expressions.set(use.node, inPlaceOf(tree, use.node, sequence([...awaits, code])))
  }
}
