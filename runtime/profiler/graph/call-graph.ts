import { isWait } from '../functions'
import type { Profile, ProfileFunction } from '../model'
import { type FunctionStats, functionStats, nodeTotals, totalMs, walk } from '../stats'

export interface Edge {
  /** Indices into the profile's `functions`; `TOP` stands for the request or the script itself. */
  from: number
  to: number
  ms: number
  calls?: number
  /** Functions that are not shown stand between the two. */
  indirect: boolean
}

export interface CallGraph {
  functions: FunctionStats[]
  edges: Edge[]
}

const TOP = -1
const MAX_NODES = 36
const MIN_NODE_SHARE = 0.01
const MIN_EDGE_SHARE = 0.005

/**
 * A framework's `next` and `handle` carry nearly all the time and explain none of it. So a function that is not
 * the app's earns its place by its own time, or by the time for which the app's code called it directly.
 */
function chooseFunctions(profile: Profile, totals: number[]): FunctionStats[] {
  const { functions, nodes } = profile
  const stats = functionStats(profile)
  const least = totalMs(profile) * MIN_NODE_SHARE
  // A package's command has no code of the app's at all.
  const main = stats.some(({ kind, cumulativeMs }) => kind === 'app' && cumulativeMs >= least)
    ? 'app'
    : 'package'
  const calledByApp = new Map<number, number>()
  for (const [index, { fn, parent }] of nodes.entries()) {
    if (functions[nodes[parent]?.fn ?? -1]?.kind !== main) continue
    calledByApp.set(fn, (calledByApp.get(fn) ?? 0) + (totals[index] as number))
  }
  const claim = ({ kind, index, selfMs, cumulativeMs }: FunctionStats): number =>
    Math.min(cumulativeMs, kind === main ? Infinity : Math.max(selfMs, calledByApp.get(index) ?? 0))
  // Where time is spent comes before the long chains that lead there.
  const rank = (fn: FunctionStats): number => claim(fn) + 4 * fn.selfMs
  return stats
    .filter((fn) => claim(fn) > 0 && claim(fn) >= least)
    .sort((a, b) => rank(b) - rank(a))
    .slice(0, MAX_NODES)
}

export function callGraph(profile: Profile): CallGraph {
  const totals = nodeTotals(profile)
  const functions = chooseFunctions(profile, totals)
  const shown = new Set(functions.map(({ index }) => index))
  const edges = new Map<string, Edge>()
  const onStack = new Set<Edge>()
  const callers = [{ fn: TOP, node: -1 }]
  walk(profile, ({ fn, parent, calls }, node) => {
    if (!shown.has(fn) || (isWait(profile.functions[fn] as ProfileFunction) && parent >= 0)) return undefined
    const caller = callers.at(-1) as { fn: number; node: number }
    const key = `${caller.fn} ${fn}`
    const edge = edges.get(key) ?? { from: caller.fn, to: fn, ms: 0, indirect: true }
    edges.set(key, edge)
    edge.indirect &&= caller.node !== parent
    if (calls !== undefined) edge.calls = (edge.calls ?? 0) + calls
    // Recursion passes along one edge many times over the same moment.
    const outermost = !onStack.has(edge)
    if (outermost) edge.ms += totals[node] as number
    onStack.add(edge)
    callers.push({ fn, node })
    return () => {
      callers.pop()
      if (outermost) onStack.delete(edge)
    }
  })
  const least = totalMs(profile) * MIN_EDGE_SHARE
  const reached = new Set<number>()
  const kept = [...edges.values()]
    .sort((a, b) => b.ms - a.ms)
    .filter(({ from, to, ms }, rank) => {
      const first = from !== to && !reached.has(to)
      if (first) reached.add(to)
      return first || (ms >= least && rank < 2 * MAX_NODES)
    })
  return { functions, edges: kept }
}
