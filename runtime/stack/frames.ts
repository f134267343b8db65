import { isAbsolute, join, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { originalPosition } from './source-maps'

export interface Frame {
  /** The function's name; '' for an anonymous one. */
  name: string
  /** An absolute path, or a name such as `node:events`. Source-mapped. */
  file: string
  /** 1-based, as is `column`. */
  line: number
  column: number
  /** Neither Node's nor in node_modules. */
  app: boolean
}

const OWN_FOLDER = join(__dirname, '../..') + sep
// Bundled into the app, our folder is the app's, and no frame can be told from the user's by its file.
const standsAlone = __filename.endsWith(join('dist', 'runtime', 'stack', 'frames.js'))
const FRAME = /^\s*at (?:async )?(?:(.*?) \((.+):(\d+):(\d+)\)|(.+):(\d+):(\d+))$/
const MAX_CACHED_LINES = 20_000
const cache = new Map<string, Frame | undefined>()

export const isOwnFile = (file: string): boolean => standsAlone && file.startsWith(OWN_FOLDER)

export const isAppFile = (file: string): boolean =>
  isAbsolute(file) && !file.includes(`${sep}node_modules${sep}`) && !isOwnFile(file)

export const toPath = (file: string): string => (file.startsWith('file:///') ? fileURLToPath(file) : file)

function parseLine(text: string): Frame | undefined {
  const match = FRAME.exec(text)
  if (!match) return undefined
  const file = toPath((match[2] ?? match[5]) as string)
  if (isOwnFile(file) || file.startsWith('eval at ')) return undefined
  const place = originalPosition({
    file,
    line: Number(match[3] ?? match[6]),
    column: Number(match[4] ?? match[7]),
  })
  return { name: match[1] ?? '', ...place, app: isAppFile(place.file) }
}

/** The frames in an error's `stack`, innermost first, without our own. Frames are shared: do not change them. */
export function parseStack(stack: unknown): Frame[] {
  if (typeof stack !== 'string') return []
  if (cache.size > MAX_CACHED_LINES) cache.clear()
  const frames: Frame[] = []
  for (const text of stack.split('\n')) {
    if (text.length > 2000) continue
    if (!cache.has(text)) cache.set(text, parseLine(text))
    const frame = cache.get(text)
    if (frame) frames.push(frame)
  }
  return frames
}

/**
 * Notes the current stack. V8 formats it only when `stack` is read, so that cost can wait. The text passes
 * through whatever maps stacks in this process (Node, tsx, Jest), which raw call sites would miss.
 */
export function captureStack(limit: number): { stack?: string } {
  const before = Error.stackTraceLimit
  try {
    Error.stackTraceLimit = limit
  } catch {
    // Under --frozen-intrinsics the limit is read-only.
    return new Error()
  }
  const holder = new Error()
  Error.stackTraceLimit = before
  return holder
}
