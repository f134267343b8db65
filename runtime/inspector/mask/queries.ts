import type { QueryRecord } from '../model'
import { closingQuote, editor } from './literals'
import { learn, MASK, type Scrubbers, type Secrets } from './secrets'
import { maskCredentials } from './text'

const MAX_VALUES_READ = 50_000
const MIN_NUMBER_LENGTH = 4

/** Learns the values under secret keys in parsed data. It reads no getter, and stops at a bound. */
export function learnParsed(data: unknown, secrets: Secrets): void {
  const queue: [unknown, boolean][] = [[data, false]]
  for (const [value, isSecret] of queue) {
    if (typeof value === 'string' || typeof value === 'number') {
      if (isSecret) learn(secrets, String(value))
    } else if (typeof value === 'object' && value !== null && !ArrayBuffer.isView(value)) {
      for (const key of Object.keys(value).slice(0, MAX_VALUES_READ - queue.length)) {
        queue.push([Object.getOwnPropertyDescriptor(value, key)?.value, isSecret || secrets.isSecretKey(key)])
      }
    }
  }
}

function maskParam(value: unknown, secrets: Secrets, scrub: Scrubbers): unknown {
  if (typeof value === 'string' || typeof value === 'number') {
    const text = String(value)
    const scrubbed = secrets.values.has(text) ? MASK : scrub.words(maskCredentials(text, secrets))
    return scrubbed === text ? value : scrubbed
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

/** Hides known values in SQL. A plain word is hidden only in a literal, so that a user `admin` hides no table. */
function maskSql(
  original: string,
  dialect: QueryRecord['dialect'],
  secrets: Secrets,
  scrub: Scrubbers,
): string {
  const sql = scrub.distinctive(original)
  const edits = editor(sql)
  const token = /--.*|\/\*|['"]|\$\w{0,63}\$|(?<![\w$?.])\d[\d.]*/g
  for (let match = token.exec(sql); match; match = token.exec(sql)) {
    const [opening] = match
    const start = token.lastIndex
    if (/^[\d-]/.test(opening)) {
      const changed = opening.length >= MIN_NUMBER_LENGTH ? scrub.words(opening) : opening
      if (changed !== opening) edits.replace(match.index, start, changed)
      continue
    }
    const closing = opening === '/*' ? '*/' : opening
    const hasEscapes = opening.length === 1 && (dialect === 'mysql' || /e/i.test(sql[match.index - 1] ?? ''))
    const find = (from: number): number => {
      const at = hasEscapes ? closingQuote(sql, from, closing) : sql.indexOf(closing, from)
      return at < 0 ? sql.length : at
    }
    let end = find(start)
    while (opening === "'" && sql[end + 1] === "'") end = find(end + 2)
    token.lastIndex = end + closing.length
    if (opening === '"' && dialect !== 'mysql') continue
    const content = sql.slice(start, end)
    const changed = secrets.values.has(content.replaceAll("''", "'")) ? MASK : scrub.words(content)
    if (changed !== content) edits.replace(start, end, changed)
  }
  return edits.done()
}

/** Hides the request's secrets in a query's parameters, text, error and plan, in place. */
export function maskQuery(query: QueryRecord, secrets: Secrets, scrub: Scrubbers): void {
  const { sql, params, error, plan, dialect } = query
  query.params = maskParam(params, secrets, scrub) as QueryRecord['params']
  query.sql = maskSql(sql, dialect, secrets, scrub)
  if (error) query.error = scrub.words(error)
  if (plan)
    query.plan =
      'text' in plan
        ? { text: maskSql(plan.text, dialect, secrets, scrub) }
        : { error: scrub.words(plan.error) }
}
