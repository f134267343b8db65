import { isAbsolute } from 'node:path'
import { isAppFile } from '../stack/frames'
import { projectPath } from '../stack/project-paths'
import { warn } from '../warn'
import type { FunctionKind, ProfileFunction } from './model'
import type { ProfilerSettings } from './options'

export function kindOf(path: string): FunctionKind {
  // WebAssembly does not say whose it is, and Node's own `fetch` parses with some.
  if (path === '' || path.startsWith('wasm://')) return 'native'
  if (path.startsWith('node:')) return 'node'
  return isAppFile(path) || !isAbsolute(path) ? 'app' : 'package'
}

/** A function with nothing counted yet. Its `file` is shortened when the profile is put together. */
export function describeFunction(
  name: string,
  { file, line, column }: { file: string; line: number; column: number },
): ProfileFunction {
  const place = { path: file, file, line, column }
  return { name: name || '(anonymous)', kind: kindOf(file), ...place, calls: null, pcalls: null }
}

/** Something that takes time and has no source, such as the garbage collector. */
export const pseudoFunction = (name: string, kind: FunctionKind = 'native'): ProfileFunction => ({
  ...describeFunction(name, { file: '', line: 0, column: 0 }),
  kind,
})

const WAIT_NAMES = { waiting: '(waiting)', others: '(other work held the thread)' }

export const waitFunction = (kind: 'waiting' | 'others'): ProfileFunction =>
  pseudoFunction(WAIT_NAMES[kind], kind)

export const isWait = ({ kind }: ProfileFunction): boolean => kind === 'waiting' || kind === 'others'

/** `file:line`, or '' for a function with no source. */
export const placeOf = ({ file, line }: Pick<ProfileFunction, 'file' | 'line'>): string =>
  line ? `${file}:${line}` : file

function byPatterns(path: string, patterns: RegExp[] | undefined): string {
  const slashed = path.replaceAll('\\', '/')
  // `search` pays no heed to the `lastIndex` of a global pattern.
  const pattern = (patterns ?? [/^.*\/node_modules\//]).find((each) => slashed.search(each) >= 0)
  if (pattern) return slashed.replace(pattern, '')
  return patterns ? slashed : projectPath(path)
}

export function shortPath(path: string, { shortenPath, pathPatterns }: ProfilerSettings): string {
  if (!isAbsolute(path)) return path
  try {
    const short = shortenPath?.(path)
    if (typeof short === 'string') return short
  } catch (error) {
    warn('profiler.shortenPath threw', error)
  }
  return byPatterns(path, pathPatterns)
}
