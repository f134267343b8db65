// An app sets `dynamic` after it has imported the targets, so the loader looks for the option before anything
// loads: in the main script, and in the files nearest to it.
import { readFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { shared } from '../../runtime/shared'
import { fileAt, mainScript } from './resolve'
import type { FileTarget } from './target'

/** Every start under the loader pays for reading these. */
const MAX_FILES = 60
const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*['"](\.\.?\/[^'"\n]*)['"]/g

const mayHoldTargets = (code: string): boolean =>
  /\bfunction['"]?\s*:/.test(code) && /\bmodule['"]?\s*[:,}]/.test(code)

/** The ids of the targets that the loader has found. */
export const foreseen: Set<string> = shared('loader.foreseen', () => new Set<string>())

export function lookAhead(root: string): FileTarget[] {
  const main = mainScript()
  if (!main) return []
  const paths = new Set([main])
  const targets: FileTarget[] = []
  for (const path of paths) {
    try {
      const file = fileAt(path)
      if (!file) continue
      const code = readFileSync(file, 'utf8')
      if (mayHoldTargets(code)) {
        const { writtenTargets } = require('./written') as typeof import('./written')
        targets.push(...writtenTargets(code, file, [root, dirname(file), dirname(main)]))
      }
      if (paths.size >= MAX_FILES) continue
      for (const [, specifier] of code.matchAll(RELATIVE_IMPORT)) {
        if (paths.add(resolve(dirname(file), specifier as string)).size >= MAX_FILES) break
      }
    } catch {
      // Node reports a file that cannot be read, and the inspector a target that cannot be found.
    }
  }
  for (const { id } of targets) foreseen.add(id)
  return targets
}
