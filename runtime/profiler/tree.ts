import { waitFunction } from './functions'
import type { Measurement, ProfileFunction, ProfileNode } from './model'

/** Gathers a back end's call tree. */
export interface Tree extends Required<Pick<Measurement, 'functions' | 'nodes' | 'timeline'>> {
  /** The index of the function known by `key`, which is described on first sight. */
  fn(key: string, describe: () => ProfileFunction): number
  /** The node for `fn` below `parent`, which is -1 at the top. */
  child(parent: number, fn: number): number
  /** The leaf for a wait of the function at `parent`. */
  wait(parent: number, kind: 'waiting' | 'others'): number
  /** Adds own time, in the order in which it passed. */
  spend(node: number, ms: number): void
}

export function createTree(): Tree {
  const functions: ProfileFunction[] = []
  const nodes: ProfileNode[] = []
  const timeline: Tree['timeline'] = []
  const known = new Map<string, number>()
  const children = new Map<string, number>()

  function intern<Item>(indices: Map<string, number>, items: Item[], key: string, make: () => Item): number {
    if (!indices.has(key)) indices.set(key, items.push(make()) - 1)
    return indices.get(key) as number
  }
  const fn: Tree['fn'] = (key, describe) => intern(known, functions, key, describe)
  const child: Tree['child'] = (parent, fn) =>
    intern(children, nodes, `${parent} ${fn}`, () => ({ fn, parent, selfMs: 0 }))

  return {
    functions,
    nodes,
    timeline,
    fn,
    child,
    wait: (parent, kind) =>
      child(
        parent,
        fn(`\0${kind}`, () => waitFunction(kind)),
      ),
    spend(node, ms) {
      ;(nodes[node] as ProfileNode).selfMs += ms
      const last = timeline.at(-1)
      if (last?.[0] === node) last[1] += ms
      else timeline.push([node, ms])
    },
  }
}
