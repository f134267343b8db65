import type { ImportDeclaration } from '@babel/types'
import type { CallSite } from '../../runtime/dump/site'
import { warn } from '../../runtime/warn'
import { siteFile } from '../options'
import { isCall, keyName, type Tree, valueSlot } from '../syntax/tree'
import { type AnnotateSettings, annotateUses, boundToSite, isInMockFactory } from './annotate'
import { type Code, call, identity, literal, name } from './code'
import { dropUnreached, type Edits, noEdits, survives } from './edits'
import { removeImports } from './imports'
import { PACKAGE } from './meaning'
import { type FormatHints, moduleFormat } from './module-format'
import { positionOf, siteIn } from './sites'
import { stripUses } from './strip'
import type { Analysis, Use } from './uses'

export interface PlanSettings extends FormatHints {
  /** `fix` strips the user's own file, where the others make a build of it. */
  mode: 'annotate' | 'strip' | 'fix'
  root: string
  /** The output is TypeScript still. */
  keepsTypes?: boolean
  inputMap?: object
  runtime?: string
}

const FINDS_BY_IDENTITY = /^(?:off|remove\w*|unsubscribe|delete|has|includes|indexOf)$/

/** `emitter.off('row', dump)` must meet the very function that `on` was given. */
function comparesIdentity(tree: Tree, use: Use): boolean {
  const { parent, key } = valueSlot(tree, use.node)
  if (parent.type === 'BinaryExpression') return !use.call
  return (
    !use.call && key === 'arguments' && isCall(parent) && FINDS_BY_IDENTITY.test(keyName(parent.callee) ?? '')
  )
}

function siteFinder(tree: Tree, { root, inputMap }: PlanSettings): (use: Use) => CallSite {
  const file = siteFile(tree.filename, root)
  if (!inputMap) return (use) => siteIn(tree, file, use)
  const { originalSites } = require('./original-sites') as typeof import('./original-sites')
  return originalSites(tree, root, inputMap)
}

function freshName({ tree, scopes }: Analysis, wanted: string): string {
  let candidate = wanted
  for (let n = 2; tree.code.includes(candidate) || scopes.declares(candidate); n++)
    candidate = `${wanted}${n}`
  return candidate
}

function loadRuntime(analysis: Analysis, edits: Edits, hints: FormatHints, settings: AnnotateSettings): void {
  const { runtime, runtimeName } = settings
  if ([...edits.expressions.keys()].every((node) => isInMockFactory(analysis.tree, node))) return
  edits.prologue.unshift(
    moduleFormat(analysis, hints) === 'module'
      ? { kind: 'import', name: runtimeName, from: runtime }
      : { kind: 'var', name: runtimeName, code: call(name('require'), literal(runtime)) },
  )
}

/** Decides every change to a file, for all front ends alike. Undefined: there is none. */
export function planEdits(analysis: Analysis, settings: PlanSettings): Edits | undefined {
  const { tree, uses } = analysis
  const { mode, keepsTypes = false } = settings
  const [strip, fix] = [mode !== 'annotate', mode === 'fix']
  const edits = noEdits()

  const declared = new Map<string, string>()
  const declareOnce = (wanted: string, code: () => Code): string => {
    if (!declared.has(wanted)) {
      declared.set(wanted, freshName(analysis, wanted))
      edits.prologue.unshift({ kind: 'var', name: declared.get(wanted) as string, code: code() })
    }
    return declared.get(wanted) as string
  }
  const compared = [...uses.values()].some((use) => comparesIdentity(tree, use))
  const passedAs = (use: Use, wanted: string, code: () => Code): Code =>
    compared && !isInMockFactory(tree, use.node) ? name(declareOnce(wanted, code)) : code()
  const importSettings = {
    strip,
    fix,
    keepsTypes,
    sharedIdentity: () => declareOnce('_same', () => identity),
  }

  if (strip) {
    stripUses(analysis, edits, { fix, passed: (use) => passedAs(use, '_same', () => identity) })
    for (const use of fix ? [] : analysis.uncertain) {
      const place = `${siteFile(tree.filename, settings.root)}:${positionOf(tree, use.node).line}`
      warn(`${place}: ${use.name} was not stripped, because inside "with" the name may be a property`)
    }
  } else {
    const annotating = {
      siteOf: siteFinder(tree, settings),
      runtime: settings.runtime ?? `${PACKAGE}/runtime`,
      runtimeName: freshName(analysis, '_dumpdie'),
    }
    const passed = (use: Use): Code =>
      passedAs(use, `_${use.name}At`, () => boundToSite(tree, use, annotating))
    annotateUses(analysis, edits, { ...annotating, passed })
    if (!edits.expressions.size) return undefined
    loadRuntime(analysis, edits, settings, annotating)
  }
  removeImports(analysis, edits, importSettings)
  dropUnreached(tree, edits)
  return edits.expressions.size + edits.statements.size + edits.dropped.size + edits.comments.length
    ? edits
    : undefined
}

/**
 * The imports that, as far as the analysis has read, only stripped calls use. A TypeScript compiler that meets
 * them after us would take them for types and drop them, and with them whatever loading those modules does.
 */
export function orphanedImports({ tree, scopes }: Analysis, edits: Edits): ImportDeclaration[] {
  return tree.program.body.filter((statement): statement is ImportDeclaration => {
    if (statement.type !== 'ImportDeclaration' || statement.source.value === PACKAGE) return false
    const references = statement.specifiers.flatMap(
      ({ local }) => scopes.bindings.get(local)?.references ?? [],
    )
    return references.length > 0 && !references.some((reference) => survives(tree, edits, reference))
  })
}
