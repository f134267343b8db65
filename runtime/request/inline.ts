// Inline mode: the app's HTML page goes out as it is written, and gains our panel before its </body>.
import { randomBytes } from 'node:crypto'
import type { ServerResponse } from 'node:http'
import type { Transform } from 'node:stream'
import * as zlib from 'node:zlib'
import { renderPanel } from '../render/panel'
import { warn } from '../warn'
import { preferredFormat } from './accept'
import { addNonce } from './csp'
import { guardDumps } from './replace'
import { reportOf } from './report'
import { applyHead, callBack, chunkOf, override, reclaim } from './response-methods'
import type { Outlets, Scope } from './scope'
import { markShown, printDumps } from './terminal'

const MAX_TAIL = 65_536
const STALE_HEADERS = ['content-length', 'content-encoding', 'etag', 'last-modified']
const decoders = new Map<string, () => Transform>([
  ['gzip', zlib.createGunzip],
  ['deflate', zlib.createInflate],
  ['br', zlib.createBrotliDecompress],
  ...(zlib.createZstdDecompress ? [['zstd', zlib.createZstdDecompress] as const] : []),
])

/** For each request that is watched, whether a dump made now would still reach a panel. */
const watched = new WeakMap<Scope, () => boolean>()

const encodingOf = (res: ServerResponse): string => String(res.getHeader('content-encoding') ?? 'identity')

function isPage({ req, res, hold }: Scope): boolean {
  const type = String(res.getHeader('content-type'))
  const status = res.statusCode
  const shown = (status >= 200 && status < 204) || status >= 400
  const readable =
    !/utf-?(16|32)/i.test(type) && (encodingOf(res) === 'identity' || decoders.has(encodingOf(res)))
  const download = /^attachment/i.test(String(res.getHeader('content-disposition')))
  return !hold && req.method !== 'HEAD' && shown && /^text\/html\b/i.test(type) && readable && !download
}

function prepareHeaders(res: ServerResponse, nonce: string): void {
  for (const name of STALE_HEADERS) if (res.hasHeader(name)) res.removeHeader(name)
  res.setHeader('cache-control', 'no-store')
  addNonce(res, nonce)
}

function panelBytes(scope: Scope, nonce: string): Buffer {
  try {
    const html = renderPanel(reportOf(scope, { status: scope.res.statusCode }), scope.settings.dump, nonce)
    scope.replaced ||= scope.dumps.length > 0
    markShown(scope)
    return Buffer.from(html)
  } catch (error) {
    warn('could not render the panel', error)
    return Buffer.alloc(0)
  }
}

const bodyEnd = (bytes: Buffer): number => bytes.toString('latin1').toLowerCase().lastIndexOf('</body')

function watch(scope: Scope): () => boolean {
  const { req, res } = scope
  const nonce = randomBytes(16).toString('base64')
  const release = guardDumps(scope)
  let state: 'undecided' | 'page' | 'passing' = 'undecided'
  let decoder: Transform | undefined
  /** The page from its latest </body> on. */
  let tail: Buffer | undefined

  function pass(reason: string): void {
    state = 'passing'
    release()
    if (!scope.hold) printDumps(scope, reason)
  }

  function decide(): void {
    if (!isPage(scope)) {
      pass('the response is not an HTML page, so it gets no panel.')
      return
    }
    state = 'page'
    decoder = decoders.get(encodingOf(res))?.()
    decoder?.on('data', forward).on('end', finish).on('error', finish)
    prepareHeaders(res, nonce)
  }

  function forward(chunk: Buffer): unknown {
    const bytes = tail ? Buffer.concat([tail, chunk]) : chunk
    const at = bodyEnd(bytes)
    tail = at >= 0 && bytes.length - at < MAX_TAIL ? Buffer.from(bytes.subarray(at)) : undefined
    return inner.write(tail ? bytes.subarray(0, at) : bytes)
  }

  function finish(): void {
    const panel = panelBytes(scope, nonce)
    pass('the panel could not be rendered.')
    inner.end(tail ? Buffer.concat([panel, tail]) : panel)
  }

  /** Whether the body is ours to add to. Any other response keeps Node's own framing. */
  function takesBody(): boolean {
    if (state === 'undecided') decide()
    if (state === 'page' && !res.headersSent) res.writeHead(res.statusCode)
    return state === 'page' && !scope.hold
  }

  const inner: Outlets = override(scope, {
    writeHead(...args) {
      if (state !== 'undecided') return inner.writeHead(...args)
      applyHead(res, args)
      decide()
      return inner.writeHead(res.statusCode)
    },
    write(...args) {
      if (!takesBody()) return inner.write(...args)
      callBack(args)
      if (!decoder) return forward(chunkOf(args))
      decoder.write(chunkOf(args))
      return true
    },
    end(...args) {
      if (!takesBody()) return inner.end(...args)
      callBack(args)
      if (!decoder) {
        forward(chunkOf(args))
        finish()
      } else if (!decoder.writableEnded) decoder.end(chunkOf(args))
      return res
    },
  })

  // A 304 would show the browser's copy of the page, which has no panel.
  if (preferredFormat(req) === 'html') {
    delete req.headers['if-none-match']
    delete req.headers['if-modified-since']
  }
  res.once('close', () => pass('the response ended with no panel.'))
  return () => state !== 'passing'
}

/** Arranges for the response to gain the panel if it is a page. False when that is too late, or it is none. */
export function addPanel(scope: Scope): boolean {
  if (!watched.has(scope) && reclaim(scope.res)) watched.set(scope, watch(scope))
  return watched.get(scope)?.() ?? false
}
