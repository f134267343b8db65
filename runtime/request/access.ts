import type { IncomingMessage } from 'node:http'
import { warn } from '../warn'
import type { Reply, Scope } from './scope'

const LOOPBACK_PEER = /^(::1|(::ffff:)?127(\.\d{1,3}){3})$/i
// A page on another site can point its own name at 127.0.0.1, but cannot choose the Host that is sent.
const LOCAL_HOST = /^(([a-z\d-]+\.)*localhost\.?|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/i
const FORWARDING_HEADER = /^(forwarded|via|x-forwarded(-.+)?|x-real-ip|(x-|true-)client-ip|cf-connecting-ip)$/

/** Why the request does not count as the developer's own, if it does not. */
function whyNotLocal({ socket, headers }: IncomingMessage): string | undefined {
  if (!LOOPBACK_PEER.test(socket?.remoteAddress ?? '')) return 'it did not come from a loopback address'
  if (!LOCAL_HOST.test(String(headers.host ?? headers[':authority']))) return 'its Host is not a local name'
  const forwarding = Object.keys(headers).find((name) => FORWARDING_HEADER.test(name))
  return forwarding && `it came through a proxy (${forwarding})`
}

function holdsToken(req: IncomingMessage, token: string): boolean {
  const [, scheme, credentials] = /^(basic|bearer) +(.+)$/i.exec(req.headers.authorization ?? '') ?? []
  if (!scheme || !credentials) return false
  const pair = Buffer.from(credentials, 'base64').toString()
  const given = scheme.toLowerCase() === 'basic' ? pair.slice(pair.indexOf(':') + 1) : credentials
  const { createHash, timingSafeEqual } = require('node:crypto') as typeof import('node:crypto')
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest()
  return timingSafeEqual(digest(given), digest(token))
}

function refuseAfter(error: unknown): false {
  warn('`authorize` threw, so the request counts as unauthorised', error)
  return false
}

function decide(scope: Scope): boolean | Promise<boolean> {
  const { authorize, token } = scope.settings
  if (!authorize && !token) return !whyNotLocal(scope.req)
  if (token && holdsToken(scope.req, token)) return true
  try {
    const verdict: unknown = authorize?.(scope.framework.request(scope))
    const pending = typeof (verdict as PromiseLike<unknown> | undefined)?.then === 'function'
    return pending ? Promise.resolve(verdict).then(Boolean, refuseAfter) : Boolean(verdict)
  } catch (error) {
    return refuseAfter(error)
  }
}

/** Whether this request may use the inspector and the profiler. It never throws, and asks `authorize` once. */
export function mayInspect(scope: Scope): boolean | Promise<boolean> {
  scope.authorised ??= decide(scope)
  return scope.authorised
}

/** Calls back with the verdict of `mayInspect`: at once, unless `authorize` is async. */
export function whenDecided(scope: Scope, then: (allowed: boolean) => void): void {
  const verdict = mayInspect(scope)
  if (typeof verdict === 'boolean') then(verdict)
  else verdict.then(then)
}

/** The answer to a request that `mayInspect` turned down. */
export function refusal({ req, settings }: Scope): Reply {
  const headers = { 'content-type': 'text/plain; charset=utf-8' }
  if (settings.token) {
    return {
      status: 401,
      headers: { ...headers, 'www-authenticate': 'Basic realm="dumpdie", charset="UTF-8"' },
      body: 'dumpdie: send the `token` as the HTTP Basic password, with any user name, or as a Bearer token.\n',
    }
  }
  const lines = settings.authorize
    ? ["dumpdie: the app's `authorize` option turned this request down."]
    : [
        `dumpdie: this request was refused because ${whyNotLocal(req)}.`,
        '',
        'Open the app at http://localhost on the machine where it runs. From Docker, a proxy or another',
        'machine, set a token, and give it as the password when the browser asks:',
        '',
        '  dumpdie({ inspector: true, token: process.env.DUMPDIE_TOKEN })',
        '',
        'Or decide for yourself with `authorize: (req) => boolean`.',
      ]
  return { status: 403, headers, body: `${lines.join('\n')}\n` }
}
