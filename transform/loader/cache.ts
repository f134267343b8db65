// Loading and warming up the parser costs a start more than all else that the loader does.
import fs from 'node:fs'
import { dirname, join } from 'node:path'

interface Entry {
  key: string
  /** Absent for a file that is left as it is. */
  output?: string
}

let installed: number | undefined

/** FNV-1a. An entry holds its whole key, so two files of one hash only take turns. */
function hashOf(text: string): string {
  let hash = 0x811c9dc5
  for (let index = 0; index < text.length; index++)
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193)
  return (hash >>> 0).toString(36)
}

function read(path: string): Entry | undefined {
  try {
    return JSON.parse(fs.readFileSync(path, 'utf8'))
  } catch {
    return undefined
  }
}

function write(path: string, entry: Entry): void {
  try {
    fs.mkdirSync(dirname(path), { recursive: true })
    // An entry that is half written does not parse, and is made again.
    fs.writeFileSync(path, JSON.stringify(entry), { mode: 0o600 })
  } catch {
    // A read-only project only starts more slowly.
  }
}

/** What `make` gave last time for this file, if its text, its format and our own install are still the same. */
export function cached(
  file: { code: string; filename: string; format: unknown; root: string },
  make: () => string | undefined,
): string | undefined {
  const packages = join(file.root, 'node_modules')
  if (!fs.existsSync(packages)) return make()
  installed ??= fs.statSync(__filename).ctimeMs
  const key = JSON.stringify([__filename, installed, file])
  const path = join(packages, '.cache/dumpdie', `${hashOf(file.filename)}.json`)
  const found = read(path)
  if (found?.key === key) return found.output
  const output = make()
  write(path, { key, output })
  return output
}
