import type { ParserOptions, ParserPlugin } from '@babel/parser'
import type { File } from '@babel/types'

export const isTypeScript = (filename: string): boolean => /\.[cm]?tsx?$/.test(filename)

// Whether a program is valid is for the user's own tool to say.
const lenient: ParserOptions = {
  errorRecovery: true,
  allowAwaitOutsideFunction: true,
  allowImportExportEverywhere: true,
  allowNewTargetOutsideFunction: true,
  allowReturnOutsideFunction: true,
  allowSuperOutsideMethod: true,
  allowUndeclaredExports: true,
  attachComment: false,
  createImportExpressions: true,
  createParenthesizedExpressions: true,
}

const proposals: ParserPlugin[] = [
  'decoratorAutoAccessors',
  'deferredImportEvaluation',
  'deprecatedImportAssert',
  'explicitResourceManagement',
  'exportDefaultFrom',
  'sourcePhaseImports',
]

function dialects(filename: string): ParserPlugin[][] {
  if (filename.endsWith('.tsx')) return [['typescript', 'jsx']]
  if (isTypeScript(filename)) return [['typescript'], ['typescript', 'jsx']]
  return [['jsx'], ['jsx', 'flow'], ['typescript'], ['typescript', 'jsx']]
}

function* attempts(filename: string): Generator<ParserOptions> {
  for (const dialect of dialects(filename)) {
    for (const decorators of ['decorators-legacy', 'decorators'] as const) {
      for (const sourceType of ['module', 'script'] as const) {
        yield { ...lenient, sourceType, plugins: [...dialect, decorators, ...proposals] }
      }
    }
  }
}

/** Parses JavaScript, TypeScript or JSX, or throws the error of the likeliest dialect. */
export function parseSource(code: string, filename: string): File {
  const { parse } = require('@babel/parser') as typeof import('@babel/parser')
  // The parser takes a shebang only as the very first character.
  const text = code.replace(/^\uFEFF#!/, '\uFEFF//')
  let failure: unknown
  for (const options of attempts(filename)) {
    try {
      const file = parse(text, options)
      // It recovers from a missing semicolon by starting a new statement, which misreads another dialect.
      const misread = file.errors?.find(({ reasonCode }) => reasonCode === 'MissingSemicolon')
      if (!misread) return file
      failure ??= misread
    } catch (error) {
      failure ??= error
    }
  }
  throw failure
}
