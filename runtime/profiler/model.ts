export const backendNames = ['sample', 'trace'] as const
export type BackendName = (typeof backendNames)[number]

/** `cpu` is the time for which the request held the thread. `wall` adds the time for which it waited. */
export const clocks = ['cpu', 'wall'] as const
export type Clock = (typeof clocks)[number]

/**
 * `app`, `package` and `node` say whose code a function is; `native` is V8's, C++ or WebAssembly. The last two
 * are leaves below the function that waited: with the thread free, and with the thread held by other work.
 */
export type FunctionKind = 'app' | 'package' | 'node' | 'native' | 'waiting' | 'others'

export interface ProfileFunction {
  name: string
  kind: FunctionKind
  /** Source-mapped and in full: an absolute path, a name such as `node:fs`, or '' where there is no source. */
  path: string
  /** `path` as it is shown. */
  file: string
  /** 1-based, as is `column`; 0 where there is no source. */
  line: number
  column: number
  /** null where it cannot be known. */
  calls: number | null
  /** The calls that were not made by recursion; null where it cannot be known. */
  pcalls: number | null
  /** `calls` was counted across the process while other work ran, so it may include other requests' calls. */
  callsShared?: boolean
  /** For an async function traced on the wall clock: the time for which a call of it was under way. */
  elapsedMs?: number
  /** The part of its waits that the tree gives to a function that waited at the same time. */
  overlapMs?: number
}

/** One place in the call tree. A parent comes before its children. */
export interface ProfileNode {
  /** An index into `functions`. */
  fn: number
  /** An index into `nodes`, or -1 at the top. */
  parent: number
  selfMs: number
  /** Calls along this edge, from a back end that counts them. */
  calls?: number
}

/** What a back end measures. */
export interface Measurement {
  /** It may hold functions that no node names: called, but never seen to take time. */
  functions: ProfileFunction[]
  nodes: ProfileNode[]
  /** The nodes' own time in the order in which it passed, from a back end that knows it. */
  timeline?: [node: number, ms: number][]
  /** From start to end by the clock on the wall, whatever `clock` is. */
  durationMs: number
  /** What a reader must know to trust the figures, a sentence or two each. */
  notes: string[]
}

/** Plain JSON: every view is made from this alone, and the inspector stores it. */
export interface Profile extends Measurement {
  version: 1
  /** Such as `GET /orders`. It never holds a query string, which may hold secrets. */
  title: string
  /** How the request or the script ended, if not in the ordinary way. */
  outcome?: string
  backend: BackendName
  clock: Clock
}
