import type { BodyInfo } from '../model'

export type Part = NonNullable<BodyInfo['parts']>[number]

export interface MultipartReader {
  readonly parts: Part[]
  /** Something was left out for want of room, or the closing boundary has not come. */
  isCut(): boolean
  write(chunk: Buffer): void
}

const MAX_HEAD = 8192
const MAX_PARTS = 1000
const DASH = 45

export function boundaryOf(contentType: string): string | undefined {
  if (!/^multipart\//i.test(contentType)) return undefined
  const match = /;\s?boundary=(?:"([^"]{1,200})"|([^\s;]{1,200}))/i.exec(contentType)
  return match?.[1] ?? match?.[2]
}

function parameter(disposition: string, name: string): string | undefined {
  for (const match of disposition.matchAll(/;[ \t]*([\w*]+)=(?:"((?:[^"\\]|\\.)*)"?|([^;]*))/g)) {
    if (match[1]?.toLowerCase() === name) return match[2]?.replace(/\\(["\\])/g, '$1') ?? match[3]?.trim()
  }
  return undefined
}

function describePart(head: string): Part {
  const disposition = /^content-disposition:(.*)$/im.exec(head)?.[1] ?? ''
  const type = /^content-type:(.*)$/im.exec(head)?.[1]?.trim()
  const filename = parameter(disposition, 'filename') ?? parameter(disposition, 'filename*')
  const isField = filename === undefined && (!type || /^text\/|json|xml|urlencoded/i.test(type))
  return {
    name: parameter(disposition, 'name') ?? '',
    ...(isField ? { value: '' } : { size: 0 }),
    ...(filename !== undefined && { filename }),
    ...(type && { type }),
  }
}

/**
 * Reads a multipart body as it passes. Files are measured and never kept, so a field after a large file is
 * still seen. `room` is the number of bytes to keep of names and values.
 */
export function multipartReader(boundary: string, room: number): MultipartReader {
  const delimiter = Buffer.from(`\r\n--${boundary}`, 'latin1')
  const parts: Part[] = []
  let state: 'content' | 'head' | 'closed' | 'lost' = 'content'
  let leftOut = false
  // The first boundary has no line break before it.
  let held: Buffer = Buffer.from('\r\n')
  let part: Part | undefined
  let decoder: InstanceType<typeof TextDecoder> | undefined

  function takeContent(bytes: Buffer): void {
    if (!part) return
    if (part.size !== undefined) part.size += bytes.length
    else {
      const kept = bytes.subarray(0, room)
      room -= kept.length
      leftOut ||= kept.length < bytes.length
      part.value += decoder?.decode(kept, { stream: true }) ?? ''
    }
  }

  /** Each reader gives the number of bytes that it is done with. */
  function readContent(bytes: Buffer): number {
    const found = bytes.indexOf(delimiter)
    if (found >= 0) state = 'head'
    // Only a line break near the end can be the start of a boundary.
    const last = found < 0 ? bytes.indexOf('\r', Math.max(0, bytes.length - delimiter.length)) : found
    const end = last < 0 ? bytes.length : last
    takeContent(bytes.subarray(0, end))
    return found < 0 ? end : end + delimiter.length
  }

  function readHead(bytes: Buffer): number {
    const closing = bytes[0] === DASH && bytes[1] === DASH
    const end = closing ? -1 : bytes.subarray(0, MAX_HEAD).indexOf('\r\n\r\n')
    if (closing) state = 'closed'
    else if (end < 0 ? bytes.length >= MAX_HEAD : end > room || parts.length >= MAX_PARTS) state = 'lost'
    if (state !== 'head' || end < 0) return 0
    room -= end
    part = describePart(bytes.toString('utf8', 0, end))
    decoder = new TextDecoder('utf-8', { ignoreBOM: true })
    parts.push(part)
    state = 'content'
    return end + 4
  }

  const isOver = (): boolean => state === 'closed' || state === 'lost'

  function write(chunk: Buffer): void {
    if (isOver()) return
    let bytes = held.length ? Buffer.concat([held, chunk]) : chunk
    for (let before: string | undefined; state !== before && !isOver(); ) {
      before = state
      bytes = bytes.subarray(state === 'head' ? readHead(bytes) : readContent(bytes))
    }
    held = Buffer.from(isOver() ? [] : bytes)
  }

  return { parts, write, isCut: () => leftOut || state !== 'closed' }
}
