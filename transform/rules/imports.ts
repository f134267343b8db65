// Takes out the imports and requires that the other edits have left with nothing to do.
import type { ImportDeclaration, Node, VariableDeclarator } from '@babel/types'
import {
  isCall,
  isMember,
  isTypeOnly,
  keyName,
  type Range,
  slotOf,
  statementList,
  type Tree,
  valueSlot,
} from '../syntax/tree'
import { type Code, call, identity, member, name, object, source } from './code'
import { dropItems, type Edits, replaceStatement, survives } from './edits'
import { awaitsIn } from './effects'
import { inPlaceOf } from './grouping'
import { handedOn, isFunctionName, isImportCall, loadedBy, PACKAGE } from './meaning'
import type { Analysis } from './uses'

export interface ImportSettings {
  strip: boolean
  /** The output is the user's own file: only what served the calls may go. */
  fix: boolean
  /** The output may still be type-checked, so a name that no code reads may be a type that it needs. */
  keepsTypes: boolean
  /** The name of one `x => x` for the whole file. */
  sharedIdentity(): string
}

const isSetUp = (specifier: string | undefined): boolean =>
  specifier === PACKAGE || specifier === `${PACKAGE}/globals`

const TYPES_REFERENCE = /\/\/\/\s*<reference\s+types=["']dumpdie(?:\/globals)?["']\s*\/>.*/g

/** Compilers copy `/// <reference types="dumpdie/globals" />` into their output. */
function typeReferences({ code, program }: Tree): Range[] {
  const head = code.slice(0, (program.directives[0] ?? program.body[0])?.start ?? code.length)
  const comments = head.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, (text) =>
    text.startsWith('///') ? text : ' '.repeat(text.length),
  )
  return Array.from(comments.matchAll(TYPES_REFERENCE), ({ index, 0: text }) => ({
    start: index,
    end: index + text.length,
  }))
}

export function removeImports(analysis: Analysis, edits: Edits, settings: ImportSettings): void {
  const { tree, scopes, meanings } = analysis
  const { fix, keepsTypes } = settings
  const erases = settings.strip && !fix
  const isUnread = (id: Node): boolean =>
    !scopes.bindings.get(id)?.references.some((reference) => survives(tree, edits, reference))

  /** A name for one of our functions, or for the package, that nothing reads any more. */
  function isSpent(target: Node): boolean {
    if (target.type === 'AssignmentPattern') return isSpent(target.left)
    const meaning = target.type === 'Identifier' ? meanings.of(target) : undefined
    return meaning !== undefined && meaning.is !== 'globalThis' && isUnread(target)
  }

  function dropExports(statement: Extract<Node, { type: 'ExportNamedDeclaration' }>): void {
    const ours = statement.specifiers.filter((item) => {
      if (item.type !== 'ExportSpecifier' || isTypeOnly(item)) return false
      if (!statement.source) return isFunctionName(meanings.of(item.local)?.is)
      return statement.source.value === PACKAGE && isFunctionName(keyName(item.local))
    })
    for (const { exported } of ours) {
      edits.prologue.push({
        kind: 'export',
        name: settings.sharedIdentity(),
        as: keyName(exported) as string,
      })
    }
    if (ours.length) dropItems(tree, edits, statement, statement.specifiers, ours)
  }

  function dropDeclarator(declarator: VariableDeclarator): void {
    const { id, init } = declarator
    const { parent: statement, list: declarators = [] } = slotOf(tree, declarator)
    if (!init || !meanings.of(init) || !statementList(tree, statement)) return
    const properties = id.type === 'ObjectPattern' ? id.properties : []
    // What is not picked ends up in the rest.
    if (properties.some(({ type }) => type === 'RestElement')) return
    const spent = properties.filter((item) => 'value' in item && isSpent(item.value))
    if (spent.length < properties.length) for (const item of spent) edits.dropped.add(item)
    else if (spent.length || isSpent(id)) {
      // Without its `await`, the rest of the function would run before its caller goes on.
      const awaits = fix ? [] : awaitsIn(init)
      if (!awaits.length) dropItems(tree, edits, statement, declarators, [declarator])
      else if (declarators.length === 1) replaceStatement(tree, edits, statement, awaits.map(source))
    }
  }

  function dropSpecifiers(statement: ImportDeclaration): void {
    const { specifiers } = statement
    const spent = specifiers.filter(({ local }) => isSpent(local))
    const unread = specifiers.filter(({ local }) => isUnread(local))
    if (!spent.length && !(erases && !specifiers.length)) return
    const unwanted = fix || keepsTypes ? spent : unread
    // Beside a default import that stays, the braces cannot be emptied; beside braces that stay, it does no harm.
    const named = unwanted.filter(({ type }) => type === 'ImportSpecifier')
    const namedStays = specifiers.some((item) => item.type === 'ImportSpecifier' && !named.includes(item))
    if (unwanted.length === specifiers.length) dropItems(tree, edits, statement, specifiers, unwanted)
    else if (namedStays) dropItems(tree, edits, statement, specifiers, named)
    if (keepsTypes && namedStays && unread.length === specifiers.length) edits.typesOnly.add(statement)
  }

  /** The functions that are still taken from the package here, or undefined if anything else may be. */
  function takenBy(target: Node): string[] | undefined {
    if (target.type !== 'ObjectPattern') return isSpent(target) ? [] : undefined
    const names = target.properties.map(keyName)
    return names.every(isFunctionName) ? names : undefined
  }

  function takenFrom(node: Node): string[] | undefined {
    const { parent } = valueSlot(tree, node)
    if (parent.type === 'AwaitExpression' || handedOn(parent)) return takenFrom(parent)
    if (parent.type === 'ExpressionStatement') return []
    if (parent.type === 'AssignmentExpression') return takenBy(parent.left)
    if (parent.type === 'VariableDeclarator') {
      const statement = slotOf(tree, parent).parent
      if (edits.statements.has(statement)) return []
      const exported = slotOf(tree, statement).key === 'declaration'
      return exported && parent.id.type === 'Identifier' ? undefined : takenBy(parent.id)
    }
    if (!isMember(parent)) return undefined
    if (keyName(parent) !== 'then') return isFunctionName(meanings.of(parent)?.is) ? [] : undefined
    const outer = slotOf(tree, parent).parent
    const callback = isCall(outer) ? outer.arguments[0] : undefined
    const target = callback && 'params' in callback ? callback.params[0] : undefined
    return target && takenBy(target)
  }

  /** A load that cannot simply go, as in `export const { dump } = require('dumpdie')`, gets a stand-in. */
  function replaceLoad(load: Node): void {
    const names = takenFrom(load)
    if (!names) return
    const { parent } = valueSlot(tree, load)
    const standIn = object(names.map((key): [string, Code] => [key, identity]))
    const code = isImportCall(load) ? call(member(name('Promise'), 'resolve'), standIn) : standIn
    if (parent.type === 'ExpressionStatement') replaceStatement(tree, edits, parent, [])
    else edits.expressions.set(load, inPlaceOf(tree, load, code))
  }

  if (erases && !keepsTypes) edits.comments = typeReferences(tree)
  const { body } = tree.program
  for (const statement of body)
    if (erases && statement.type === 'ExportNamedDeclaration') dropExports(statement)
  // Backwards, so that `const log = dump` is gone by the time that `dump` is looked at.
  for (const node of tree.nodes.toReversed()) if (node.type === 'VariableDeclarator') dropDeclarator(node)
  for (const statement of body) {
    if (statement.type === 'ImportDeclaration' && isSetUp(statement.source.value) && !isTypeOnly(statement)) {
      dropSpecifiers(statement)
    } else if (
      statement.type === 'TSImportEqualsDeclaration' &&
      !statement.isExport &&
      isSpent(statement.id)
    ) {
      replaceStatement(tree, edits, statement, [])
    }
  }
  for (const node of tree.nodes) {
    const loads = node.type !== 'TSExternalModuleReference' && isSetUp(loadedBy(node))
    if (erases && loads) replaceLoad(node)
  }
}
