import type { IncomingMessage } from 'node:http'
import { warn } from '../../warn'
import type { Recording } from '../recording'
import { addChunk, type CapturedBody, declareBody } from './captured-body'

/** Writing a parsed body out again holds up the request for about as long as parsing it did. */
const MAX_PARSED_SIZE = 1_048_576

/** `{ a: { b: 1 } }` as `a[b]=1`. */
function fieldsOf(value: unknown, name = ''): [string, string][] {
  if (typeof value !== 'object' || value === null) return [[name, String(value)]]
  return Object.entries(value).flatMap(([key, item]) => {
    const repeats = Array.isArray(value) && typeof item !== 'object'
    return fieldsOf(item, repeats ? name : name ? `${name}[${key}]` : key)
  })
}

/** The bytes are gone, so what a body parser made of them stands in. */
function takeParsed(
  body: CapturedBody,
  { headers, body: parsed }: IncomingMessage & { body?: unknown },
): void {
  const size = Number(headers['content-length']) || 0
  const type = headers['content-type'] ?? ''
  body.note = 'It was read before dumpdie saw the request.'
  if (parsed === undefined || size > Math.max(MAX_PARSED_SIZE, body.limit)) body.cut = true
  else if (ArrayBuffer.isView(parsed)) {
    declareBody(body, type, '')
    addChunk(body, parsed)
  } else {
    body.note += ' This is what the body parser made of it.'
    body.type = type.split(';')[0] as string
    if (typeof parsed === 'string') addChunk(body, parsed)
    else if (/^multipart/i.test(type))
      body.fields = fieldsOf(parsed).map(([name, value]) => ({ name, value }))
    else if (/urlencoded/i.test(type)) addChunk(body, String(new URLSearchParams(fieldsOf(parsed))))
    else addChunk(body, JSON.stringify(parsed))
  }
  body.size = size || body.size
}

/**
 * Keeps the start of a request's body. It watches `push`, by which the HTTP parser feeds the stream: a
 * `data` listener would start the flow before the app is ready for it.
 */
export function watchRequest(req: IncomingMessage, body: CapturedBody, recording: Recording): void {
  const { headers, method } = req
  const length = headers['content-length']
  const mayHaveBody = length
    ? length !== '0'
    : headers['transfer-encoding'] || (method !== 'GET' && method !== 'HEAD')
  if (!mayHaveBody) return
  if (req.readableDidRead) {
    try {
      takeParsed(body, req)
    } catch (error) {
      body.cut = true
      warn('a parsed request body could not be recorded', error)
    }
    return
  }
  declareBody(body, headers['content-type'], headers['content-encoding'])
  if (req.readableLength) {
    // Reading and putting back would emit events. `readableBuffer` is there for this, though it has no types.
    const { readableBuffer } = req as unknown as { readableBuffer: Iterable<unknown> }
    for (const chunk of readableBuffer) addChunk(body, chunk, req.readableEncoding)
  }
  const { push } = req
  function watchedPush(this: IncomingMessage, chunk: unknown, encoding?: BufferEncoding): boolean {
    if (recording.open) {
      const start = performance.now()
      addChunk(body, chunk, encoding)
      recording.overheadMs += performance.now() - start
    }
    return push.call(this, chunk, encoding)
  }
  req.push = watchedPush
}

/** Marks a body whose end never came by. */
export function closeRequestBody({ headers, complete }: IncomingMessage, body: CapturedBody): void {
  const length = headers['content-length']
  if (
    body.note ||
    !(length ? body.size < Number(length) : headers['transfer-encoding'] && complete === false)
  )
    return
  body.cut = true
  body.note = 'The request ended before all of its body was read.'
}
