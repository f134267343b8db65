// What the wrappers around a response's methods have in common.
import type { OutgoingHttpHeaders, ServerResponse } from 'node:http'
import type { Scope } from './scope'

export type Method = (...args: unknown[]) => unknown

/** Puts `methods` in the place of this one response's own, and gives those back, bound to it. */
export function override<Name extends string>(
  { res, outlets }: Scope,
  methods: Record<Name, Method>,
): Record<Name, Method> {
  const before = {} as Record<Name, Method>
  for (const name of Object.keys(methods) as Name[]) {
    const target = (name in outlets ? outlets : res) as unknown as Record<Name, Method | undefined>
    const method = target[name]
    before[name] = (...args) => method?.apply(res, args)
    target[name] = methods[name]
  }
  return before
}

/** Does to the status and headers what `writeHead(...args)` would, and sends nothing. */
export function applyHead(res: ServerResponse, [status, ...rest]: unknown[]): void {
  res.statusCode = status as number
  if (typeof rest[0] === 'string') res.statusMessage = rest[0]
  const given = rest.find((arg) => arg && typeof arg === 'object') as
    | OutgoingHttpHeaders
    | unknown[]
    | undefined
  const flat = (Array.isArray(given) && !Array.isArray(given[0]) ? given : pairsOf(given).flat()) as string[]
  for (let index = 0; index < flat.length; index += 2) res.removeHeader(flat[index] as string)
  for (let index = 0; index < flat.length; index += 2) {
    res.appendHeader(flat[index] as string, flat[index + 1] as string)
  }
}

const pairsOf = (given: object = {}): unknown[] => (Array.isArray(given) ? given : Object.entries(given))

/** Runs the callback among the arguments of a `write` or `end` that we have swallowed. */
export function callBack(args: unknown[]): void {
  const last = args.at(-1)
  if (typeof last === 'function') process.nextTick(last)
}

/** The chunk among the arguments of `write` or `end`. */
export function chunkOf([chunk, encoding]: unknown[]): Buffer {
  if (typeof chunk === 'string')
    return Buffer.from(chunk, typeof encoding === 'string' ? (encoding as BufferEncoding) : 'utf8')
  return ArrayBuffer.isView(chunk)
    ? Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength)
    : Buffer.alloc(0)
}

/** From now on the app's attempts to answer do nothing, where they would throw or emit an error. */
export function mute(scope: Scope): void {
  const ignore = (): ServerResponse => scope.res
  override(scope, { setHeader: ignore, setHeaders: ignore, appendHeader: ignore, removeHeader: ignore })
}

interface Internals {
  _header: string | null
  _headerSent: boolean
  _hasBody: boolean
  _contentLength: number | null
}

/**
 * Whether the response can still become another. `writeHead` only prepares the head, which leaves with the
 * first write, so until then it is taken back here.
 */
export function reclaim(res: ServerResponse): boolean {
  if (res.writableEnded || res.destroyed) return false
  if (!res.headersSent) return true
  const internals = res as unknown as Internals
  // From Node 24 on, the chunks of one tick wait in a buffer of their own, with the head still unsent.
  if (res.writableLength > 0) return false
  // Under an encoding, a compressor may already hold bytes of the body.
  if (internals._headerSent !== false || !internals._header || res.hasHeader('content-encoding')) return false
  const lines = internals._header.split('\r\n').slice(1, -2)
  Object.assign(res, {
    _header: null,
    _hasBody: res.req.method !== 'HEAD',
    _contentLength: null,
    chunkedEncoding: false,
  })
  // Headers that were given to `writeHead` alone exist nowhere but in that text.
  const pairs = lines
    .map((line) => [line.slice(0, line.indexOf(':')), line.slice(line.indexOf(':') + 2)])
    .filter(([name]) => !/^(date|connection|keep-alive|transfer-encoding)$/i.test(name as string))
  applyHead(res, [res.statusCode, pairs])
  return true
}
