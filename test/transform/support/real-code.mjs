import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../../../scripts/paths.mjs'

const MAX_BYTES = 60_000

/** The sources of the installed packages, in a fixed order. */
export function realFiles() {
  return ['node_modules', 'fixtures/compilers/node_modules'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile() && /(?<!\.d)\.(?:[cm]?[jt]s|[jt]sx)$/.test(entry.name))
      .map((entry) => join(entry.parentPath, entry.name))
      .filter((filename) => statSync(filename).size <= MAX_BYTES)
      .sort()
      .map((filename) => ({ filename, code: readFileSync(filename, 'utf8') })),
  )
}
