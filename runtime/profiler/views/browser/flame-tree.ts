import type { FlameData, FlameFunction } from '../flame-data'

export interface Bar {
  /** Absent from the bar that stands for everything. */
  fn?: FlameFunction
  parent?: Bar
  /** The widest first. */
  children: Bar[]
  selfMs: number
  totalMs: number
}

/** With `appOnly`, the time of anybody else's code goes to the nearest of the app's functions above it. */
export function buildBars({ functions, nodes }: FlameData, appOnly: boolean): Bar {
  const root: Bar = { children: [], selfMs: 0, totalMs: 0 }
  const bars = [root]
  const barOfNode: Bar[] = []
  for (const [index, above, selfMs] of nodes) {
    const fn = functions[index] as FlameFunction
    const parent = barOfNode[above] ?? root
    const hidden = appOnly && ['package', 'node', 'native'].includes(fn.kind)
    let bar = hidden ? parent : parent.children.find((child) => child.fn === fn)
    if (!bar) {
      bar = { fn, parent, children: [], selfMs: 0, totalMs: 0 }
      parent.children.push(bar)
      bars.push(bar)
    }
    bar.selfMs += selfMs
    barOfNode.push(bar)
  }
  for (const bar of bars.reverse()) {
    bar.totalMs += bar.selfMs
    if (bar.parent) bar.parent.totalMs += bar.totalMs
    bar.children.sort((a, b) => b.totalMs - a.totalMs)
  }
  return root
}

const MIN_FOLDED = 4

function passesOn({ fn, children: [child], totalMs }: Bar): boolean {
  return fn?.kind !== 'app' && child !== undefined && child.totalMs >= totalMs * 0.9
}

/** A long run of middleware or the like, from `bar` down, in which each only calls the next; or else `bar` alone. */
export function runFrom(bar: Bar): Bar[] {
  const run: Bar[] = []
  for (let next = bar; passesOn(next); next = next.children[0] as Bar) run.push(next)
  return run.length < MIN_FOLDED ? [bar] : run
}

/** The time in the bars that pass `test`, each moment counted once. */
export function timeIn(root: Bar, test: (bar: Bar) => boolean): number {
  let sum = 0
  const pending = [root]
  for (const bar of pending) {
    if (test(bar)) sum += bar.totalMs
    else pending.push(...bar.children)
  }
  return sum
}
