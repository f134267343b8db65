// From the name of a module to its file, without loading it.
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { createRequire, isBuiltin } from 'node:module'
import { isAbsolute, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'

const ENDINGS = ['', '.js', '.ts', '.mjs', '.cjs', '.mts', '.cts', '.tsx', '.jsx', '/index.js', '/index.ts']
const CONDITIONS = new Set(['node', 'import', 'module-sync', 'default'])

function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false
  } catch {
    return false
  }
}

/** The file that a path means, as Node or TypeScript would complete it. */
export function fileAt(path: string): string | undefined {
  for (const ending of ENDINGS) if (isFile(path + ending)) return path + ending
  const typed = path.replace(/\.([cm]?)js(x?)$/, '.$1ts$2')
  return isFile(typed) ? typed : undefined
}

/** `process.argv` has the script as it was typed, which may be a link or a package's folder. */
export function mainScript(): string | undefined {
  const [, typed] = process.argv
  if (!typed) return undefined
  try {
    return createRequire(__filename).resolve(resolve(typed))
  } catch {
    return fileAt(resolve(typed))
  }
}

function underConditions(entry: unknown): string | undefined {
  if (typeof entry !== 'object' || !entry) return typeof entry === 'string' ? entry : undefined
  const choices = Object.entries(entry).filter(([key]) => Array.isArray(entry) || CONDITIONS.has(key))
  return choices.map(([, value]) => underConditions(value)).find(Boolean)
}

/** What `import` would load. Node answers that only for the module that asks. */
function importedFile(folder: string, subpath: string): string | undefined {
  const { exports } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
  const entry = underConditions(exports?.[`.${subpath}`] ?? (subpath ? undefined : exports))
  return entry && fileAt(join(folder, entry))
}

function inPackage(specifier: string, from: string): string[] {
  const [, name = '', subpath = ''] = /^((?:@[^/]+\/)?[^/]+)(.*)$/.exec(specifier) ?? []
  const resolver = createRequire(join(from, 'package.json')).resolve
  const folders = (resolver.paths(name) ?? []).map((place) => join(place, name))
  const folder = folders.find((each) => existsSync(join(each, 'package.json')))
  const files = [folder && importedFile(folder, subpath)]
  try {
    files.push(resolver(specifier))
  } catch {
    // It is for `import` only, or a file that the package does not export.
    files.push(files[0] ?? (folder && fileAt(folder + subpath)))
  }
  return files.filter((file) => file !== undefined)
}

/** From the first of `folders` that has it. A package may have two files: one for `import`, one for `require`. */
export function resolveModule(specifier: string, folders: string[]): string[] {
  if (isBuiltin(specifier)) return [specifier]
  const path = specifier.startsWith('file:') ? fileURLToPath(specifier) : specifier
  for (const folder of folders) {
    const packaged = path.startsWith('.') || isAbsolute(path) ? [] : inPackage(path, folder)
    const files = packaged.length ? packaged : [fileAt(resolve(folder, path)) ?? []].flat()
    if (files.length) return [...new Set(files.map((file) => realpathSync(file)))]
  }
  return []
}
