import { existsSync } from 'node:fs'
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path'

const resolved = new Map<string, string>()

/** An absolute path as we show it: relative to the working directory, with `/`. */
export function projectPath(file: string): string {
  return isAbsolute(file) ? relative(process.cwd(), file).split(sep).join('/') : file
}

function* foldersAbove(folder: string): Generator<string> {
  yield folder
  if (dirname(folder) !== folder) yield* foldersAbove(dirname(folder))
}

/**
 * Where a project-relative file is, for editor links. A build's `root` is not compiled into the code, so it
 * is looked for at and above the working directory and the main script.
 */
export function absolutePath(file: string): string {
  if (isAbsolute(file)) return file
  let path = resolved.get(file)
  if (!path) {
    const folders = [
      ...foldersAbove(process.cwd()),
      ...foldersAbove(dirname(resolve(process.argv[1] ?? '.'))),
    ]
    path = folders.map((folder) => resolve(folder, file)).find(existsSync) ?? resolve(file)
    resolved.set(file, path)
  }
  return path
}
