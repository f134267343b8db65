import type { QueryRecord } from '../model'
import { tokenize } from '../sql/text/tokens'
import { maskUnknown } from './body'
import { editor } from './literals'
import { learn, MASK, type Scrubbers, type Secrets, scrubbers } from './secrets'

const MAX_VALUES_READ = 50_000

/** Learns the secrets in parsed data, or with `all` each of its values. It runs no getter, and stops at a bound. */
export function learnParsed(data: unknown, secrets: Secrets, all = false): void {
  const queue: [unknown, boolean][] = [[data, all]]
  for (const [value, isSecret] of queue) {
    const room = MAX_VALUES_READ - queue.length
    if (typeof value === 'string' || typeof value === 'number') {
      if (isSecret) learn(secrets, String(value))
      else if (typeof value === 'string' && value.length <= MAX_VALUES_READ) maskUnknown(value, secrets)
    } else if (Array.isArray(value)) {
      for (const item of value.slice(0, room)) queue.push([item, isSecret])
    } else if (typeof value === 'object' && value !== null && !ArrayBuffer.isView(value)) {
      for (const key of Object.keys(value).slice(0, room)) {
        queue.push([Object.getOwnPropertyDescriptor(value, key)?.value, isSecret || secrets.isSecretKey(key)])
      }
    }
  }
}

function maskValue(text: string, secrets: Secrets, scrub: Scrubbers): string {
  if (secrets.values.has(text)) return MASK
  // A Buffer is stored as `\x` and its hex digits.
  const bytes = text.startsWith('\\x') ? Buffer.from(text.slice(2), 'hex').toString() : ''
  if (bytes && (secrets.values.has(bytes) || scrub.words(bytes) !== bytes)) return MASK
  return scrub.words(maskUnknown(text, secrets))
}

function maskParam(value: unknown, secrets: Secrets, scrub: Scrubbers): unknown {
  if (typeof value === 'string' || typeof value === 'number') {
    const masked = maskValue(String(value), secrets, scrub)
    return masked === String(value) ? value : masked
  }
  if (typeof value !== 'object' || value === null) return value
  if (Array.isArray(value)) return value.map((item) => maskParam(item, secrets, scrub))
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [
      key,
      item !== null && secrets.isSecretKey(key) ? MASK : maskParam(item, secrets, scrub),
    ]),
  )
}

/** A value too short to search for is still known where it is all that stands between quotes. */
const scrubQuoted = (text: string, { values }: Secrets, scrub: Scrubbers): string =>
  scrub.words(text).replace(/'([^']{1,2})'/g, (whole, content) => (values.has(content) ? `'${MASK}'` : whole))

/** A plain word is hidden only in a literal, so that a user called `admin` hides no table. */
function maskSql({ sql: original, dialect }: QueryRecord, secrets: Secrets, scrub: Scrubbers): string {
  if (scrubQuoted(original, secrets, scrub) === original) return original
  const sql = scrub.distinctive(original)
  const edits = editor(sql)
  for (const { kind, text, start, end } of tokenize(sql, dialect)) {
    if (kind === 'value') edits.replace(start, end, scrubQuoted(text, secrets, scrub))
  }
  return edits.done()
}

/** A database repeats a query's values in its errors and plans. */
function scrubAnswers(query: QueryRecord, secrets: Secrets, scrub: Scrubbers): void {
  const { error, plan } = query
  const hide = (text: string): string => scrubQuoted(text, secrets, scrub)
  if (error) query.error = hide(error)
  if (plan) query.plan = 'text' in plan ? { ...plan, text: hide(plan.text) } : { error: hide(plan.error) }
}

/** Hides the request's secrets in a query's parameters, text, error and plan, in place. */
export function maskQuery(query: QueryRecord, secrets: Secrets, scrub: Scrubbers): void {
  query.params = maskParam(query.params, secrets, scrub) as QueryRecord['params']
  query.sql = maskSql(query, secrets, scrub)
  scrubAnswers(query, secrets, scrub)
}

/** Takes a query's parameters out of it, in place. */
export function dropParams(query: QueryRecord): void {
  if (query.error || query.plan) {
    const params: Secrets = { isSecretKey: () => false, values: new Set() }
    learnParsed(query.params, params, true)
    scrubAnswers(query, params, scrubbers(params, undefined))
  }
  query.params = null
}
