import { mayHoldCalls } from '../mentions'
import { selectsFile } from '../options'
import type { SourceOptions, SourceResult } from './types'

/**
 * Rewrites or strips the calls in one file's text. Undefined means unchanged. It throws only in a strip build,
 * for a file that seems to hold a call and does not parse. The caller checks the user's options, once.
 */
export function transformSource(
  code: string,
  filename: string,
  options: SourceOptions = {},
): SourceResult | undefined {
  if (!mayHoldCalls(code) || !selectsFile(filename, options)) return undefined
  const { rewriteSource } = require('./rewrite-source') as typeof import('./rewrite-source')
  return rewriteSource(code, filename, options)
}
