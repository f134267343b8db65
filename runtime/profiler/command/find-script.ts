import { closeSync, existsSync, openSync, readFileSync, readSync, statSync } from 'node:fs'
import { delimiter, dirname, join, resolve } from 'node:path'

const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile()

function firstLine(path: string): string {
  const file = openSync(path, 'r')
  const start = Buffer.alloc(200)
  readSync(file, start)
  closeSync(file)
  return start.toString().split('\n', 1)[0] as string
}

/** npm links a bin to its script; pnpm, and npm on Windows, write a shell script that names it. */
function scriptOfBin(bin: string): string | undefined {
  const first = firstLine(bin)
  if (/^#!.*\bnode\b/.test(first)) return bin
  if (!/^#!.*sh\b/.test(first)) return undefined
  const target = /"\$basedir\/([^"]+)"\s+"\$@"/.exec(readFileSync(bin, 'utf8'))?.[1]
  return target && resolve(dirname(bin), target)
}

function binFolders(folder: string): string[] {
  const here = join(folder, 'node_modules', '.bin')
  return dirname(folder) === folder ? [here] : [here, ...binFolders(dirname(folder))]
}

function nodeCanRun(path: string): boolean {
  try {
    return Boolean(require.resolve(path))
  } catch {
    return false
  }
}

/** A file, else a package's bin, else whatever `node NAME` would run: `app` for `app.js`, or a folder. */
export function findScript(name: string): string | undefined {
  if (isFile(name)) return resolve(name)
  const folders = /[\\/]/.test(name)
    ? []
    : [...binFolders(process.cwd()), ...(process.env.PATH ?? '').split(delimiter)]
  const bin = folders.map((folder) => resolve(folder, name)).find(isFile)
  return (bin && scriptOfBin(bin)) || (nodeCanRun(resolve(name)) ? resolve(name) : undefined)
}
