import { readFileSync } from 'node:fs'
import type { Debugger, InspectorNotification } from 'node:inspector'
import { findSourceMap } from 'node:module'
import { isAbsolute } from 'node:path'
import { pathToFileURL } from 'node:url'
import { AnyMap, originalPositionFor, type TraceMap } from '@jridgewell/trace-mapping'
import { toPath } from '../../stack/frames'
import { originalPosition, type Position } from '../../stack/source-maps'
import { kindOf } from '../functions'
import { coverageInUse, post, session } from './session'

/** The text that V8 ran, which under a loader is not the text on disk. */
export interface Script {
  id: number
  source: string
  lineStarts: number[]
  map: TraceMap | undefined
}

const MAX_SCRIPTS = 5000
const INLINE_MAP = '//# sourceMappingURL=data:'
const scripts = new Map<string, Script>()

export function pathOf(url: string): string {
  try {
    return toPath(url)
  } catch {
    // `vm` lets a script have any name.
    return url
  }
}

function mapInMemory(path: string, source: string): TraceMap | undefined {
  if (!isAbsolute(path) || kindOf(path) !== 'app') return undefined
  try {
    const at = source.lastIndexOf(INLINE_MAP)
    const encoded = at < 0 ? undefined : /^[^,]*,(\S+)\s*$/.exec(source.slice(at))?.[1]
    const map = encoded ? Buffer.from(encoded, 'base64').toString() : findSourceMap(path)?.payload
    return map ? new AnyMap(map as string, pathToFileURL(path).href) : undefined
  } catch {
    return undefined
  }
}

function remember(path: string, id: number, read: () => string): void {
  let source = ''
  try {
    source = read()
  } catch {
    // Collected, or no file: its functions keep the places that V8 gave them.
  }
  const lineStarts = [0]
  for (const match of source.matchAll(/\r\n|[\n\r\u2028\u2029]/g))
    lineStarts.push(match.index + match[0].length)
  scripts.set(path, { id, source, lineStarts, map: mapInMemory(path, source) })
}

/** The debugger is on only within this call, so no `debugger` statement can meet it. */
function askDebugger(wanted: Map<string, number>): void {
  const note = ({ params }: InspectorNotification<Debugger.ScriptParsedEventDataType>): void => {
    const path = pathOf(params.url)
    if (wanted.get(path) === 0) wanted.set(path, Number(params.scriptId))
  }
  session().on('Debugger.scriptParsed', note)
  try {
    post('Debugger.enable')
    for (const [path, id] of wanted) {
      const params = { scriptId: String(id) }
      remember(
        path,
        id,
        () => post<{ scriptSource: string }>('Debugger.getScriptSource', params).scriptSource,
      )
    }
  } finally {
    session().off('Debugger.scriptParsed', note)
    post('Debugger.disable')
  }
}

/** Makes sure that `scriptAt` knows these paths. Each comes with V8's id for it, or with 0. */
export function loadScripts(ids: Map<string, number>): void {
  if (scripts.size > MAX_SCRIPTS) scripts.clear()
  const wanted = new Map([...ids].filter(([path, id]) => path && id > (scripts.get(path)?.id ?? -1)))
  if (coverageInUse()) for (const [path, id] of wanted) remember(path, id, () => readFileSync(path, 'utf8'))
  else if (wanted.size) askDebugger(wanted)
}

export const scriptAt = (path: string): Script | undefined => scripts.get(path)

export function toOffset({ file, line, column }: Position): number | undefined {
  const script = scripts.get(file)
  const start = script?.source ? script.lineStarts[line - 1] : undefined
  return start === undefined ? undefined : start + column - 1
}

export function toPosition(file: string, offset: number): Position {
  const starts = scripts.get(file)?.lineStarts ?? [0]
  let [low, high] = [0, starts.length - 1]
  while (low < high) {
    const middle = (low + high + 1) >> 1
    if ((starts[middle] as number) <= offset) low = middle
    else high = middle - 1
  }
  return { file, line: low + 1, column: offset - (starts[low] as number) + 1 }
}

export function sourcePosition(position: Position): Position {
  const map = scripts.get(position.file)?.map
  if (!map || position.line < 1 || position.column < 1) return originalPosition(position)
  const found = originalPositionFor(map, { line: position.line, column: position.column - 1 })
  if (!found.source?.startsWith('file:///')) return position
  return { file: pathOf(found.source), line: found.line, column: found.column + 1 }
}
