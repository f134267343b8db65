import { readFile, realpath, stat } from 'node:fs/promises'
import { isAbsolute } from 'node:path'
import type { Frame } from '../../stack/frames'
import { Refusal } from './replies'
import type { Linked, Source } from './types'

const MAX_FILE_BYTES = 2 << 20
const MAX_LINE_LENGTH = 500
// A stack comes from the store, which other hosts may write: it must not open keys or .env files to a reader.
const SOURCE_FILE = /\.([cm]?[jt]sx?|vue|svelte|astro|coffee|civet|ejs|pug|njk|hbs)$/i
// Two slashes would have Windows connect to another machine.
const NETWORK_PATH = /^[\\/]{2}/

/** The lines around a frame, or a 404 that says why they cannot be shown. */
export async function readSource(frame: Frame & Linked, startedAt: number, context: number): Promise<Source> {
  const { file, line, column, shortFile, editorUrl } = frame
  const refusal = (reason: string): Refusal => new Refusal(404, `${shortFile} ${reason}.`)
  const unreadable = ({ code }: NodeJS.ErrnoException): never => {
    throw refusal(code === 'ENOENT' ? 'is not on this machine' : `cannot be read (${code})`)
  }
  if (!isAbsolute(file) || NETWORK_PATH.test(file) || !SOURCE_FILE.test(file))
    throw refusal('is not a source file')
  const path = await realpath(file).catch(unreadable)
  const stats = await stat(path).catch(unreadable)
  if (!stats.isFile() || !SOURCE_FILE.test(path)) throw refusal('is not a source file')
  if (stats.size > MAX_FILE_BYTES) throw refusal(`is larger than ${MAX_FILE_BYTES >> 20} MB`)
  const text = await readFile(path, 'utf8').catch(unreadable)
  // The line ends that V8 counts.
  const all = text.replace(/^\uFEFF|\r?\n$/g, '').split(/\r\n|[\n\r\u2028\u2029]/)
  if (!(line >= 1 && line <= all.length))
    throw refusal(`has no line ${line}: it has changed since the request`)
  const firstLine = Math.max(1, line - context)
  const lines = all
    .slice(firstLine - 1, line + context)
    .map((whole) => (whole.length > MAX_LINE_LENGTH ? `${whole.slice(0, MAX_LINE_LENGTH)}…` : whole))
  return { file, shortFile, editorUrl, line, column, firstLine, lines, changed: stats.mtimeMs > startedAt }
}
