import type { RequestDetail } from '../../../api/types'
import { groupIndices } from './groups'

export interface Span {
  startMs: number
  durationMs: number
  error: string | null
  unfinished?: true
}

/** A row of the waterfall. */
export interface Lane {
  kind: 'block' | 'query' | 'call'
  /** Into the request's list of that kind. */
  index: number
  depth: number
  /** Several where the queries of an N+1 share the row; `group` is then theirs. */
  spans: [Span, ...Span[]]
  group?: number
}

/** Each block is followed by what ran inside it, and neighbours are in the order in which they began. */
export function lanesOf(request: RequestDetail): Lane[] {
  const inside = new Map<number | null, Lane[]>()
  function add(block: number | null, kind: Lane['kind'], index: number, span: Span): Lane {
    const lane: Lane = { kind, index, depth: 0, spans: [span] }
    const parent = block !== null && request.blocks[block] ? block : null
    if (!inside.get(parent)?.push(lane)) inside.set(parent, [lane])
    return lane
  }

  for (const [index, block] of request.blocks.entries()) add(block.parent, 'block', index, block)
  for (const [index, call] of request.outgoing.entries()) add(call.block, 'call', index, call)
  const groups = groupIndices(request)
  const loops = new Map<string, Lane>()
  for (const [index, query] of request.queries.entries()) {
    const group = groups.get(index) ?? -1
    const key = request.queryGroups[group]?.nPlusOne ? `${group} in ${query.block}` : `${index}`
    const lane = loops.get(key)
    if (lane) {
      lane.spans.push(query)
      lane.group = group
    } else loops.set(key, add(query.block, 'query', index, query))
  }

  const below = (block: number | null, depth: number): Lane[] =>
    (inside.get(block) ?? [])
      .sort((a, b) => a.spans[0].startMs - b.spans[0].startMs)
      .flatMap((lane) => [{ ...lane, depth }, ...(lane.kind === 'block' ? below(lane.index, depth + 1) : [])])
  return below(null, 0)
}
