import { resolve } from 'node:path'
import type { NodePath, PluginPass } from '@babel/core'
import type { Comment, Expression, Program } from '@babel/types'
import { selectsFile, type TransformOptions } from '../transform/options'
import { type Edits, editedIn } from '../transform/rules/edits'
import { orphanedImports, planEdits } from '../transform/rules/plan'
import { analyse } from '../transform/rules/uses'
import type { ModuleFormat } from '../transform/syntax/declared-format'
import { rangeOf } from '../transform/syntax/tree'
import { nodeBuilders, type Types } from './nodes'

type File = PluginPass['file'] & { get(key: string): unknown }

function usualFormat(file: File): ModuleFormat | undefined {
  // Each of Babel's module transforms announces itself under this key.
  const target = file.get('@babel/plugin-transform-modules-*')
  if (target) return target === 'commonjs' ? 'commonjs' : 'module'
  const takesImports = file.opts.caller?.supportsStaticESM
  if (takesImports === undefined) return undefined
  return takesImports ? 'module' : 'commonjs'
}

/** The `.b` of `dump?.(a).b` is a link of an optional chain only as long as the `?.` is there. */
function endChain({ parentPath, key }: NodePath): void {
  const link = parentPath?.node
  if (link?.type === 'OptionalMemberExpression' || link?.type === 'OptionalCallExpression') {
    if (link.optional || (key !== 'object' && key !== 'callee')) return
    Object.assign(link, { type: link.type.slice('Optional'.length) })
  } else if (link?.type !== 'TSNonNullExpression') return
  endChain(parentPath as NodePath)
}

function replaceExpression(path: NodePath, replacement: Expression): void {
  const { node, parent } = path
  if (node.type.startsWith('Optional')) endChain(path)
  if (parent.type === 'ObjectProperty') parent.shorthand = false
  // A stack frame points at the callee, which the source map must lead back to the user's call.
  if (replacement.type === 'CallExpression' && !replacement.loc) replacement.callee.loc = node.loc
  replacement.loc ??= node.loc
  path.replaceWith(replacement)
}

function applyEdits(types: Types, program: NodePath<Program>, edits: Edits): void {
  const build = nodeBuilders(types)
  const { node } = program
  const stays = (comment: Comment): boolean => !edits.comments.some(({ start }) => start === comment.start)
  for (const owner of [node, node.interpreter, node.directives[0], node.body[0]]) {
    for (const key of types.COMMENT_KEYS) if (owner?.[key]) owner[key] = owner[key].filter(stays)
  }
  const isEdited = editedIn(edits)
  program.traverse({
    enter(path) {
      const code = edits.expressions.get(path.node)
      const statements = edits.statements.get(path.node)?.map(build.statement)
      if (code) replaceExpression(path, build.expression(code))
      else if (statements?.length === 0 || edits.dropped.has(path.node)) path.remove()
      else if (statements?.length === 1) path.replaceWith(statements[0] as (typeof statements)[0])
      else if (statements) path.replaceWithMultiple(statements)
      else if (path.node.end && !isEdited(rangeOf(path.node))) path.skip()
    },
  })
  program.unshiftContainer('body', edits.prologue.map(build.statement))
  program.scope.crawl()
}

export function rewriteProgram(
  types: Types,
  program: NodePath<Program>,
  pass: PluginPass,
  options: TransformOptions,
): void {
  const file = pass.file as File
  const root = resolve(pass.cwd, options.root ?? '.')
  const filename = pass.filename ?? resolve(root, 'unknown')
  if (!selectsFile(filename, { ...options, root })) return
  const analysis = analyse(program.node, file.code ?? '', filename)
  const edits = planEdits(analysis, {
    mode: options.strip ? 'strip' : 'annotate',
    root,
    format: program.node.sourceType === 'module' ? undefined : 'commonjs',
    usualFormat: usualFormat(file),
    inputMap: (file.inputMap as { toObject(): object } | null)?.toObject(),
  })
  if (!edits) return
  const orphans = orphanedImports(analysis, edits).flatMap(({ specifiers }) => specifiers)
  const read = orphans.filter(({ local }) => analysis.scopes.bindings.get(local)?.references.length)
  applyEdits(types, program, edits)
  for (const { local } of read) program.scope.getBinding(local.name)?.reference(program)
}
