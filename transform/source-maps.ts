// Reading the map that compiled code links to, and linking our own.
import { readFileSync } from 'node:fs'
import { basename, dirname, resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'

export interface RawMap {
  version: number
  sources: string[]
  sourcesContent?: (string | null)[]
  sourceRoot?: string
  names: string[]
  mappings: string
}

// In two parts, or tools would take this line for the link of this very file.
const LINK = ['//#', 'sourceMappingURL='].join(' ')
const HAS_SCHEME = /^\w{2,}:/

/** The link counts only if nothing but comments comes after it: elsewhere it may be in a string. */
function findLink(code: string): { start: number; end: number; url: string } | undefined {
  const start = code.lastIndexOf(LINK)
  if (start < 0) return undefined
  const [first = '', ...after] = code.slice(start + LINK.length).split(/\r?\n/)
  const url = first.trim()
  if (/['"`]/.test(url) || !after.every((line) => /^\s*(?:$|\/\/)/.test(line))) return undefined
  return { start, end: start + LINK.length + first.length, url }
}

/** The same map with its sources as absolute paths, so that it means the same wherever it is put. */
function anchored<Map extends Partial<RawMap>>(map: Map, folder: string): Map {
  const base = map.sourceRoot ? map.sourceRoot.replace(/\/?$/, '/') : ''
  const anchor = (source: string): string =>
    HAS_SCHEME.test(base + source) ? base + source : resolve(folder, base, source)
  return { ...map, sourceRoot: undefined, sources: map.sources?.map(anchor) }
}

/** A map that is missing, remote or broken is none. */
export function linkedMap(code: string, filename: string): RawMap | undefined {
  const url = findLink(code)?.url
  if (!url) return undefined
  try {
    if (url.startsWith('data:')) {
      const comma = url.indexOf(',')
      const data = url.slice(comma + 1)
      const base64 = url.slice(0, comma).endsWith(';base64')
      const text = base64 ? Buffer.from(data, 'base64').toString() : decodeURIComponent(data)
      return anchored(JSON.parse(text), dirname(filename))
    }
    const path = fileURLToPath(new URL(url, pathToFileURL(filename)))
    return anchored(JSON.parse(readFileSync(path, 'utf8')), dirname(path))
  } catch {
    return undefined
  }
}

/** The file that one of a map's sources stands for. */
export function sourcePath(named: string, compiledFile: string, root: string): string {
  // ts-loader names a source with the webpack loaders that ran before it.
  const source = named.replace(/^.*\.[cm]?js(?:\?[^!]*)?!/, '')
  if (source.startsWith('file:')) return fileURLToPath(source)
  // `webpack://app/src/a.ts`
  const inScheme = /^\w{2,}:\/\/[^/]*\/(.*)/.exec(source)?.[1]
  return inScheme
    ? resolve(root, inScheme)
    : resolve(root, dirname(compiledFile), source || basename(compiledFile))
}

/** A map that leads through `later`, then through `earlier` if that can be read. */
export function chainMaps(later: RawMap, earlier: object | undefined): RawMap {
  if (!earlier) return later
  // Typed here, because the package's CommonJS declarations do not parse.
  const remapping = require('@jridgewell/remapping') as (maps: object[], load: () => null) => RawMap
  try {
    return remapping([later, earlier], () => null)
  } catch {
    return later
  }
}

/** The code with a map to its first sources inside it, in the place of the link that it had. */
export function withInlineMap(rewritten: {
  code: string
  map: RawMap
  inputMap: object | undefined
}): string {
  const { code, map, inputMap } = rewritten
  const old = findLink(code)
  const bare = old ? code.slice(0, old.start) + code.slice(old.end) : code
  const data = Buffer.from(JSON.stringify(chainMaps(map, inputMap))).toString('base64')
  return `${bare}\n${LINK}data:application/json;base64,${data}`
}
