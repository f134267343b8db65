import type { ServerResponse } from 'node:http'
import { applyHead } from '../../request/response-methods'
import type { Recording } from '../recording'
import { addChunk, type CapturedBody, declareBody } from './captured-body'

const ID_HEADER = 'X-Dumpdie-Id'

type Method = (this: ServerResponse, ...args: unknown[]) => unknown

function encodingIn(headers: object): unknown {
  for (const name in headers) {
    if (name.length === 16 && name.toLowerCase() === 'content-encoding') return Reflect.get(headers, name)
  }
  return undefined
}

/** Keeps the start of what the app sends, and sets the id header. `ending` is told before the last bytes leave. */
export function watchResponse(
  res: ServerResponse,
  body: CapturedBody,
  recording: Recording,
  ending: () => void,
): void {
  const methods = res as unknown as Record<'writeHead' | 'write' | 'end', Method>
  const { writeHead, write, end } = methods
  let ended = false
  if (res.headersSent) declareBody(body, res.getHeader('content-type'), undefined)
  else res.setHeader(ID_HEADER, recording.id)

  function take(chunk: unknown, encoding: unknown): void {
    if (!chunk || !recording.open) return
    const start = performance.now()
    addChunk(body, chunk, encoding)
    recording.overheadMs += performance.now() - start
  }

  const watchedHead: Method = function (...args) {
    if (this.headersSent) return writeHead.apply(this, args)
    const last = args.at(-1)
    // On a response that has a header, as ours makes it, Node 20 refuses a list of pairs and keeps only the last
    // of a repeated name. A proxy that passes on `rawHeaders` would lose cookies.
    if (Array.isArray(last)) applyHead(this, [this.statusCode, args.pop()])
    // Read first: a compressor mounted before us names its encoding during the call, and we see plain bytes.
    const encoding =
      (typeof last === 'object' && last && encodingIn(last)) || this.getHeader('content-encoding')
    const result = writeHead.apply(this, args)
    declareBody(body, this.getHeader('content-type'), encoding)
    return result
  }

  const watchedWrite: Method = function (...args) {
    const result = write.apply(this, args)
    if (!ended) take(args[0], args[1])
    return result
  }

  const watchedEnd: Method = function (...args) {
    if (ended) return end.apply(this, args)
    // Set first, since the `end` of HTTP/2 and of `fastify.inject` calls `write`.
    ended = true
    ending()
    try {
      const result = end.apply(this, args)
      take(args[0], args[1])
      return result
    } catch (error) {
      ended = false
      throw error
    }
  }

  // Named first, for the reason in request/open.ts.
  methods.writeHead = watchedHead
  methods.write = watchedWrite
  methods.end = watchedEnd
}
