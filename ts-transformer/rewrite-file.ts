import { resolve } from 'node:path'
import type * as TS from 'typescript'
import { siteFile } from '../transform/options'
import type { FormatHints } from '../transform/rules/module-format'
import { planEdits } from '../transform/rules/plan'
import { type Analysis, analyse } from '../transform/rules/uses'
import { parseSource } from '../transform/syntax/parse'
import { unstrippedError } from '../transform/unparsed'
import { applyEdits, type Compilation } from './apply'
import { outlineOf } from './outline'

function formatHints({ ts, context, file }: Compilation): FormatHints {
  const { ModuleKind } = ts
  // The default of `module` depends on `target` and on the version, and only this internal function knows it.
  const { getEmitModuleKind } = ts as unknown as {
    getEmitModuleKind(options: TS.CompilerOptions): TS.ModuleKind
  }
  const kind = getEmitModuleKind(context.getCompilerOptions())
  if (kind >= ModuleKind.Node16 && kind <= ModuleKind.NodeNext) {
    return { format: file.impliedNodeFormat === ModuleKind.ESNext ? 'module' : 'commonjs' }
  }
  // AMD, UMD and System translate an import only in a file that is a module already.
  const takesImports = kind >= ModuleKind.ES2015 || (kind > ModuleKind.CommonJS && ts.isExternalModule(file))
  return { usualFormat: takesImports ? 'module' : 'commonjs' }
}

// The plan is made from the text, which a second run in the same build would find unchanged.
const rewritten = new WeakSet<TS.Node>()

const wasRewritten = (node: (TS.Node & { original?: TS.Node }) | undefined): boolean =>
  node !== undefined && (rewritten.has(node) || wasRewritten(node.original))

export function rewriteFile(
  compilation: Compilation,
  { root, strip }: { root: string; strip: boolean },
  addDiagnostic?: (diagnostic: TS.Diagnostic) => unknown,
): TS.SourceFile {
  const { ts, file } = compilation
  if (wasRewritten(file)) return file
  const filename = resolve(file.fileName)
  let analysis: Analysis
  try {
    analysis = analyse(
      (isQuiet) => parseSource(isQuiet ? outlineOf(ts, file, isQuiet) : file.text, filename).program,
      file.text,
      filename,
    )
  } catch (cause) {
    const error = strip && unstrippedError(file.text, siteFile(filename, root), cause)
    if (!error) return file
    if (!addDiagnostic) throw error
    // A throw would hide tsc's own account of what is wrong.
    const category = ts.DiagnosticCategory.Error
    addDiagnostic({ category, code: 0, file, start: 0, length: 0, messageText: error.message })
    return file
  }
  const settings = { mode: strip ? 'strip' : 'annotate', root, ...formatHints(compilation) } as const
  const edits = planEdits(analysis, settings)
  if (!edits) return file
  const result = applyEdits(compilation, edits)
  rewritten.add(result)
  return result
}
