import { isWait } from './functions'
import type { Profile, ProfileFunction, ProfileNode } from './model'

export interface FunctionStats extends ProfileFunction {
  /** Its index in the profile's `functions`. */
  index: number
  /** On the wall clock this includes the function's own waits. */
  selfMs: number
  /** With all that it called. Recursion is counted once. */
  cumulativeMs: number
  /** The part of `selfMs` in which it waited and the thread was free. */
  waitMs: number
  /** The part of `selfMs` in which it waited and other work held the thread. */
  othersMs: number
}

export const totalMs = ({ nodes }: Profile): number => nodes.reduce((sum, { selfMs }) => sum + selfMs, 0)

/** Each node's time with that of all below it. */
export function nodeTotals({ nodes }: Profile): number[] {
  const totals = nodes.map(({ selfMs }) => selfMs)
  for (let index = nodes.length - 1; index >= 0; index--) {
    const { parent } = nodes[index] as ProfileNode
    if (parent >= 0) totals[parent] = (totals[parent] as number) + (totals[index] as number)
  }
  return totals
}

/** Depth first and with no recursion, since a traced tree is as deep as the app's stack. */
export function walk(
  { nodes }: Profile,
  enter: (node: ProfileNode, index: number) => (() => void) | undefined,
): void {
  const children = new Map<number, number[]>()
  for (const [index, { parent }] of nodes.entries()) {
    if (!children.get(parent)?.push(index)) children.set(parent, [index])
  }
  const pending: (number | (() => void) | undefined)[] = children.get(-1)?.toReversed() ?? []
  while (pending.length) {
    const next = pending.pop()
    if (typeof next !== 'number') next?.()
    else {
      pending.push(enter(nodes[next] as ProfileNode, next))
      for (const child of children.get(next)?.toReversed() ?? []) pending.push(child)
    }
  }
}

/** The totals of each function. A wait stands as one only where no function is known to have waited. */
export function functionStats(profile: Profile): FunctionStats[] {
  const totals = nodeTotals(profile)
  const zero = { selfMs: 0, cumulativeMs: 0, waitMs: 0, othersMs: 0 }
  const stats = profile.functions.map((fn, index): FunctionStats => ({ ...fn, index, ...zero }))
  const onStack = new Set<number>()
  walk(profile, ({ fn, parent, selfMs }, index) => {
    const own = stats[fn] as FunctionStats
    const charged =
      isWait(own) && parent >= 0 ? (stats[profile.nodes[parent]?.fn as number] as FunctionStats) : own
    charged.selfMs += selfMs
    if (isWait(own)) charged[own.kind === 'others' ? 'othersMs' : 'waitMs'] += selfMs
    if (charged !== own || onStack.has(fn)) return undefined
    own.cumulativeMs += totals[index] as number
    onStack.add(fn)
    return () => onStack.delete(fn)
  })
  for (const fn of stats) {
    const { overlapMs = 0, elapsedMs = 0 } = fn
    fn.selfMs += overlapMs
    fn.waitMs += overlapMs
    fn.cumulativeMs = Math.max(fn.cumulativeMs, elapsedMs, fn.selfMs)
  }
  return stats.filter((fn) => !isWait(fn) || fn.selfMs > 0)
}
