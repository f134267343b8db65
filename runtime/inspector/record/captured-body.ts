import { boundaryOf, type MultipartReader, multipartReader, type Part } from './multipart'

/** The start of a body, kept as it passes. */
export interface CapturedBody {
  readonly limit: number
  /** The Content-Type, and the Content-Encoding that the kept bytes are in. */
  type: string
  encoding: string
  /** Bytes seen, kept or not. */
  size: number
  /** A body that came as one string stays one; anything else is in the first `length` of `bytes`. */
  text: string | undefined
  bytes: Buffer | undefined
  length: number
  multipart: MultipartReader | undefined
  /** The fields of a multipart body that was parsed before we came. */
  fields: Part[] | undefined
  cut: boolean
  note: string | undefined
}

/** Compressed data needs its tables before it gives a byte, and can be longer than what it holds. */
const COMPRESSED_SLACK = 4096

/** Holds whatever the options say: the store's queue could not take more. */
const MAX_LIMIT = 16 * 1_048_576

export const emptyBody = (limit: number): CapturedBody => ({
  limit: Math.min(limit, MAX_LIMIT),
  type: '',
  encoding: '',
  size: 0,
  text: undefined,
  bytes: undefined,
  length: 0,
  multipart: undefined,
  fields: undefined,
  cut: false,
  note: undefined,
})

/** Says what the coming bytes are. */
export function declareBody(body: CapturedBody, type: unknown, encoding: unknown): void {
  body.type = type ? String(type) : ''
  body.encoding = encoding && encoding !== 'identity' ? String(encoding).toLowerCase() : ''
  const boundary = body.encoding ? undefined : boundaryOf(body.type)
  body.multipart = boundary ? multipartReader(boundary, body.limit) : undefined
}

const roomOf = (body: CapturedBody): number =>
  body.limit + (body.encoding && body.limit ? COMPRESSED_SLACK : 0) - body.length

/** Copies, since the app may reuse its buffer; into one buffer, since a client may send a byte at a time. */
function keep(body: CapturedBody, chunk: Uint8Array): void {
  const count = Math.min(chunk.length, roomOf(body))
  if (count < chunk.length) body.cut = true
  if (count === 0) return
  const needed = body.length + count
  if (!body.bytes || body.bytes.length < needed) {
    const larger = Buffer.allocUnsafe(Math.max(needed, body.length * 2))
    body.bytes?.copy(larger, 0, 0, body.length)
    body.bytes = larger
  }
  body.bytes.set(count < chunk.length ? chunk.subarray(0, count) : chunk, body.length)
  body.length = needed
}

function keepString(body: CapturedBody, chunk: string, encoding: BufferEncoding): void {
  const size = Buffer.byteLength(chunk, encoding)
  if (!body.size && size <= body.limit && encoding === 'utf8' && !body.encoding) body.text = chunk
  // No encoding takes more than two characters for a byte, so this slice is enough to overflow the room.
  else if (size) keep(body, Buffer.from(chunk.slice(0, roomOf(body) * 2 + 4), encoding))
  body.size += size
}

/** Takes note of a chunk, as given to `write`, `end` or `push`. */
export function addChunk(body: CapturedBody, chunk: unknown, encoding?: unknown): void {
  const isString = typeof chunk === 'string'
  if (!isString && !ArrayBuffer.isView(chunk)) return
  const charset = typeof encoding === 'string' && Buffer.isEncoding(encoding) ? encoding : 'utf8'
  if (body.multipart) {
    const bytes = isString
      ? Buffer.from(chunk, charset)
      : Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength)
    body.size += bytes.length
    body.multipart.write(bytes)
    return
  }
  if (body.text !== undefined) keep(body, Buffer.from(body.text))
  body.text = undefined
  if (isString) keepString(body, chunk, charset)
  else {
    keep(body, chunk as Uint8Array)
    body.size += chunk.byteLength
  }
}

export const keptBytes = ({ bytes, length, text }: CapturedBody): Buffer =>
  bytes ? (bytes.length === length ? bytes : bytes.subarray(0, length)) : Buffer.from(text ?? '')
