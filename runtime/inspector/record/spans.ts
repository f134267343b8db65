import { parseStack } from '../../stack/frames'
import { projectPath } from '../../stack/project-paths'
import type { BlockRecord, OutgoingRecord, QueryRecord } from '../model'
import type { Place, Recording, Span } from '../recording'
import { plainHeaders } from './headers'

export const micros = (ms: number): number => Math.round(ms * 1000)

/** To the microsecond: the digits beyond are noise that costs time to write and room to store. */
export const rounded = (ms: number): number => micros(ms) / 1000

const timesOf = ({ start, end, error }: Span, recording: Recording) => ({
  startMs: rounded(start - recording.start),
  durationMs: rounded((end ?? performance.now()) - start),
  error,
  ...(end === undefined && { unfinished: true as const }),
})

function locate(place: Place): Pick<BlockRecord, 'file' | 'line'> {
  const found = 'file' in place ? place : parseStack(place.stack).at(-1)
  return { file: found?.file ? projectPath(found.file) : null, line: found?.line ?? null }
}

export function blockRecords(recording: Recording, queries: QueryRecord[]): BlockRecord[] {
  const blocks = recording.blocks.map((block) => ({
    name: block.name,
    ...locate(block.place),
    ...timesOf(block, recording),
    parent: block.block,
    queryCount: 0,
    queryMs: 0,
  }))
  function charge(index: number | null, count: number, ms: number): void {
    const block = index === null ? undefined : blocks[index]
    if (!block) return
    block.queryCount += count
    block.queryMs = rounded(block.queryMs + ms)
  }
  for (const { block, durationMs } of queries) charge(block, 1, durationMs)
  // A block comes after its parent, so its totals are whole by the time they are passed up.
  for (const { parent, queryCount, queryMs } of blocks.toReversed()) charge(parent, queryCount, queryMs)
  return blocks
}

export const outgoingRecords = (recording: Recording): OutgoingRecord[] =>
  recording.outgoing.map((call) => ({
    method: call.method,
    url: call.url,
    status: call.status,
    ...timesOf(call, recording),
    requestHeaders: plainHeaders(call.requestHeaders),
    responseHeaders: plainHeaders(call.responseHeaders),
    block: call.block,
  }))
