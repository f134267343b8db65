// The call tree of a traced run. It grows with the paths that were taken, never with the calls that were made.
import { absolutePath } from '../../stack/project-paths'
import { describeFunction, pseudoFunction, waitFunction } from '../functions'
import type { Measurement, ProfileFunction } from '../model'
import { type FunctionSort, readSite } from './protocol'

export const MAX_NODES = 20_000
export const MAX_DEPTH = 200

/** One function, over the whole run. */
export interface Tally {
  readonly describe: () => ProfileFunction
  readonly sort: FunctionSort
  calls: number
  pcalls: number
  /** Its calls that are on the stack now, and those that have begun and not ended. */
  running: number
  live: number
  /** The time for which a call of it was live, and since when one has been. */
  elapsedMs: number
  liveSince: number
  /** Its waits that the tree gives to a function that waited at the same time, and the end of its last. */
  overlapMs: number
  waitedUntil: number
  /** Where its time goes once the tree is full. */
  home: Branch | undefined
}

/** One place in the tree. */
export interface Branch {
  readonly tally: Tally | undefined
  readonly parent: Branch | undefined
  readonly index: number
  readonly depth: number
  readonly children: Map<Tally, Branch>
  calls: number
  selfMs: number
  waitingMs: number
  othersMs: number
}

export interface CallTree {
  readonly root: Branch
  /** Stands for the code that ran with no traced function on the stack. */
  readonly untraced: Tally
  /** Whether a limit was met. */
  readonly limits: { full: boolean; deep: boolean }
  tallyOf(site: string): Tally
  below(parent: Branch, tally: Tally): Branch
  measure(wall: boolean): Pick<Measurement, 'functions' | 'nodes'>
}

function newTally(describe: Tally['describe'], sort: FunctionSort): Tally {
  const times = { elapsedMs: 0, liveSince: 0, overlapMs: 0, waitedUntil: 0 }
  return { describe, sort, calls: 0, pcalls: 0, running: 0, live: 0, ...times, home: undefined }
}

function newBranch(tally: Tally | undefined, parent: Branch | undefined, index: number): Branch {
  const depth = parent ? parent.depth + 1 : 0
  return { tally, parent, index, depth, children: new Map(), calls: 0, selfMs: 0, waitingMs: 0, othersMs: 0 }
}

function sameAbove(start: Branch, tally: Tally): Branch | undefined {
  let branch: Branch | undefined = start
  while (branch && branch.tally !== tally) branch = branch.parent
  return branch
}

export function createCallTree(): CallTree {
  const tallies = new Map<string, Tally>()
  const branches: Branch[] = []
  const root = newBranch(undefined, undefined, -1)
  const untraced = newTally(() => pseudoFunction('(untraced code)'), 'plain')
  const limits = { full: false, deep: false }

  function learn(text: string): Tally {
    const { name, file, sort, ...position } = readSite(text)
    const tally = newTally(() => describeFunction(name, { file: absolutePath(file), ...position }), sort)
    tallies.set(text, tally)
    return tally
  }

  function grow(parent: Branch, tally: Tally): Branch {
    if (branches.length >= MAX_NODES && tally.home) {
      limits.full = true
      return sameAbove(parent, tally) ?? tally.home
    }
    let branch = parent.depth >= MAX_DEPTH ? sameAbove(parent, tally) : undefined
    if (branch) limits.deep = true
    else {
      branch = newBranch(tally, parent, branches.length)
      branches.push(branch)
      tally.home ??= branch
    }
    parent.children.set(tally, branch)
    return branch
  }

  function measure(wall: boolean): ReturnType<CallTree['measure']> {
    const all = [...tallies.values(), ...(untraced.home ? [untraced] : [])]
    const indices = new Map(all.map((tally, index) => [tally, index]))
    const functions = all.map((tally): ProfileFunction => {
      const { calls, pcalls, elapsedMs, overlapMs, sort } = tally
      const concurrent = wall && sort === 'async' ? { elapsedMs, overlapMs } : {}
      return { ...tally.describe(), ...(tally !== untraced && { calls, pcalls }), ...concurrent }
    })
    const nodes: Measurement['nodes'] = branches.map(({ tally, parent = root, selfMs, calls }) => ({
      fn: indices.get(tally as Tally) as number,
      parent: parent.index,
      selfMs,
      calls: calls || undefined,
    }))
    for (const kind of wall ? (['waiting', 'others'] as const) : []) {
      const waiters = [root, ...branches].filter((branch) => branch[`${kind}Ms`] > 0)
      const fn = waiters.length && functions.push(waitFunction(kind)) - 1
      for (const branch of waiters) nodes.push({ fn, parent: branch.index, selfMs: branch[`${kind}Ms`] })
    }
    return { functions, nodes }
  }

  return {
    root,
    untraced,
    limits,
    tallyOf: (site) => tallies.get(site) ?? learn(site),
    below: (parent, tally) => parent.children.get(tally) ?? grow(parent, tally),
    measure,
  }
}
