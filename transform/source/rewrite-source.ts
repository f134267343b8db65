import { resolve } from 'node:path'
import type { File } from '@babel/types'
import { siteFile, stripsCalls } from '../options'
import { orphanedImports, planEdits } from '../rules/plan'
import { analyse } from '../rules/uses'
import { isTypeScript, parseSource } from '../syntax/parse'
import { rangeOf, textOf } from '../syntax/tree'
import { unstrippedError } from '../unparsed'
import { applyEdits } from './apply'
import { openDraft } from './draft'
import type { SourceOptions, SourceResult } from './types'

export function rewriteSource(code: string, name: string, options: SourceOptions): SourceResult | undefined {
  const root = resolve(options.root ?? '.')
  const filename = resolve(root, name)
  const strip = stripsCalls(options)
  let file: File
  try {
    file = parseSource(code, filename)
  } catch (cause) {
    const error = strip && unstrippedError(code, siteFile(filename, root), cause)
    if (error) throw error
    return undefined
  }
  const analysis = analyse(file.program, code, filename)
  const keepsTypes = isTypeScript(filename)
  const edits = planEdits(analysis, {
    ...options,
    mode: strip ? 'strip' : 'annotate',
    root,
    keepsTypes,
  })
  if (!edits) return undefined

  const draft = openDraft(analysis.tree, file.comments ?? [], true)
  applyEdits(draft, edits)
  for (const statement of keepsTypes ? orphanedImports(analysis, edits) : []) {
    const { source } = statement
    // JSON, the one kind of module with attributes, does nothing when it loads.
    if (!statement.attributes?.length) {
      draft.text.appendLeft(rangeOf(statement).start, `import ${textOf(analysis.tree, source)}; `)
    }
  }
  const map = draft.text.generateMap({ hires: 'boundary', includeContent: true })
  map.sources = [name]
  return { code: draft.text.toString(), map }
}
