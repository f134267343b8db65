import type { Message } from '../model'
import { decodeComponent, learn, learnEncoded, MASK, type Scrub, type Secrets } from './secrets'
import { learnCredential, maskText } from './text'
import { maskUrl } from './url'

type Headers = Message['headers']

const MAX_PLAIN_HEADERS = 200

function maskCookie(cookie: string, all: boolean, secrets: Secrets): string {
  const name = cookie.slice(0, cookie.indexOf('=') + 1)
  const value = cookie.slice(name.length).trim()
  if (!value) return cookie
  if (!all && !secrets.isSecretKey(name)) return name + maskText(value, secrets)
  // A browser's `consent=1` must not hide every id 1 among the SQL parameters.
  if (value.length > 2 || secrets.isSecretKey(name)) learnEncoded(secrets, value.replace(/^"(.*)"$/, '$1'))
  // A signed cookie is `s:id.signature`, and the id alone is what a session store looks up.
  if (value.startsWith('s%3A')) learn(secrets, decodeComponent(value.slice(4, value.lastIndexOf('.'))))
  return name + MASK
}

function maskHeader(name: string, value: string, secrets: Secrets): string {
  const isSecret = secrets.isSecretKey(name)
  if (name === 'cookie') return value.replace(/[^;]+/g, (cookie) => maskCookie(cookie, isSecret, secrets))
  if (name === 'set-cookie') return value.replace(/^[^;]+/, (cookie) => maskCookie(cookie, isSecret, secrets))
  if (name === 'referer' || name === 'location' || name === ':path') return maskUrl(value, secrets)
  // `Access-Control-Allow-Credentials` has a secret's name, and is what one looks for in a CORS bug.
  if (!isSecret || !value || name.startsWith('access-control-')) return maskText(value, secrets)
  learnCredential(secrets, value)
  return MASK
}

function changeValues(headers: Headers, change: (name: string, value: string) => string): void {
  for (const name in headers) {
    const value = headers[name] as string | string[]
    const changed = typeof value === 'string' ? change(name, value) : value.map((item) => change(name, item))
    if (changed !== value) headers[name] = changed
  }
}

/** By name, the last value that held no secret. Most headers are the same in request after request. */
const lastPlain = new WeakMap<Secrets['isSecretKey'], Map<string, string>>()

export function maskHeaders(headers: Headers, secrets: Secrets): void {
  let plain = lastPlain.get(secrets.isSecretKey)
  if (!plain || plain.size > MAX_PLAIN_HEADERS) {
    plain = new Map()
    lastPlain.set(secrets.isSecretKey, plain)
  }
  changeValues(headers, (name, value) => {
    if (plain.get(name) === value) return value
    const masked = maskHeader(name, value, secrets)
    if (masked === value) plain.set(name, value)
    return masked
  })
}

export const scrubHeaders = (headers: Headers, scrub: Scrub): void =>
  changeValues(headers, (_name, value) => scrub(value))

/** Masks `Authorization`, whatever `sensitiveKeys` says, where `matches` holds for a part of it. */
export function maskAuthorization(
  headers: Headers,
  secrets: Secrets,
  matches: (part: string) => boolean,
): void {
  if (!headers.authorization) return
  const parts: Secrets = { isSecretKey: () => false, values: new Set() }
  learnCredential(parts, String(headers.authorization))
  if (![...parts.values].some(matches)) return
  for (const part of parts.values) learn(secrets, part)
  headers.authorization = MASK
}
