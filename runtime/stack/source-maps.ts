import { readFileSync } from 'node:fs'
import { isAbsolute } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import type { TraceMap } from '@jridgewell/trace-mapping'

/** Line and column are 1-based. */
export interface Position {
  file: string
  line: number
  column: number
}

const maps = new Map<string, TraceMap | undefined>()
const tracing = (): typeof import('@jridgewell/trace-mapping') => require('@jridgewell/trace-mapping')

function readMap(file: string): TraceMap | undefined {
  try {
    const code = readFileSync(file, 'utf8')
    const at = code.lastIndexOf('//# sourceMappingURL=')
    const link = at < 0 ? undefined : /^[^=]+=(\S+)\s*$/.exec(code.slice(at))?.[1]
    if (!link) return undefined
    const base = pathToFileURL(file)
    if (link.startsWith('data:')) {
      return new (tracing().AnyMap)(
        Buffer.from(link.slice(link.indexOf(',') + 1), 'base64').toString(),
        base.href,
      )
    }
    const url = new URL(link, base)
    return new (tracing().AnyMap)(readFileSync(url, 'utf8'), url.href)
  } catch {
    return undefined
  }
}

/** Follows the source map that a file on disk names. With none, the position is given back as it is. */
export function originalPosition(position: Position): Position {
  const { file, line, column } = position
  // A dependency's map mostly names sources that were not published, and can be megabytes long.
  if (!isAbsolute(file) || /[\\/]node_modules[\\/]/.test(file) || line < 1 || column < 1) return position
  if (!maps.has(file)) maps.set(file, readMap(file))
  const map = maps.get(file)
  const found = map && tracing().originalPositionFor(map, { line, column: column - 1 })
  if (!found?.source?.startsWith('file:///')) return position
  return { file: fileURLToPath(found.source), line: found.line, column: found.column + 1 }
}
