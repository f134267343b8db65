import fs from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { NO_STORE } from './schema'

const OWN_FOLDER = '.dumpdie'

function writeIfAbsent(path: string, text: string): void {
  // Closing any descriptor of a database drops this process's locks on it, so one that exists is not opened.
  if (fs.existsSync(path)) return
  try {
    fs.writeFileSync(path, text, { flag: 'wx', mode: 0o600 })
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error
  }
}

/** Only a folder that we made, or that bears our name, is ours to hide and to lock. */
function prepareFolder(folder: string): void {
  const made = fs.mkdirSync(folder, { recursive: true, mode: 0o700 }) !== undefined
  if (!made && basename(folder) !== OWN_FOLDER) return
  writeIfAbsent(join(folder, '.gitignore'), '*\n')
  const { mode, uid } = fs.statSync(folder)
  if (mode & 0o077 && uid === process.getuid?.()) fs.chmodSync(folder, mode & 0o700)
}

/** Makes the file first, because SQLite would make it readable by all; its journals copy its mode. */
export function prepareFile(path: string, create: boolean): void {
  if (create) {
    prepareFolder(dirname(path))
    writeIfAbsent(path, '')
  }
  const stats = fs.statSync(path, { throwIfNoEntry: false })
  if (!stats) throw new Error(NO_STORE)
  if (!stats.isFile()) throw new Error(`it is not a file. Name one, such as ${join(path, 'data.db')}`)
}

/** Differs once the file is deleted or replaced, or its permissions change. */
export function fileIdentity(path: string): string {
  const stats = fs.statSync(path, { throwIfNoEntry: false, bigint: true })
  return stats ? `${stats.dev}:${stats.ino}:${stats.mode}:${stats.uid}` : ''
}
