import type { Params } from '../raw-query'
import { keyOf, type Token } from '../text/tokens'

const BYTES = /^\\x(?:[\da-f]{2})*$/
const DATE = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/

function revive(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(revive)
  if (typeof value === 'object' && value !== null)
    return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, revive(field)]))
  if (typeof value !== 'string') return value
  if (BYTES.test(value)) return Buffer.from(value.slice(2), 'hex')
  return DATE.test(value) ? new Date(value) : value
}

function isInLimit(tokens: Token[], at: number): boolean {
  const before = keyOf(tokens[at - 1])
  return before === 'limit' || before === 'offset' || (before === ',' && keyOf(tokens[at - 3]) === 'limit')
}

/**
 * Stored parameters as the driver must get them for a plan. The server reads neither bytes nor dates in their
 * stored form, and would plan for a row that is not there.
 */
export function mysqlValues(tokens: Token[], params: Params): Params {
  const values = revive(params) as Record<string | number, unknown>
  let position = 0
  for (const [at, { kind, text }] of tokens.entries()) {
    if (kind !== 'placeholder') continue
    const key = text.startsWith(':') && !Array.isArray(params) ? text.slice(1) : position++
    // A prepared statement takes its limit as text too, but a plan's values are written into the SQL.
    if (isInLimit(tokens, at) && typeof values[key] === 'string') values[key] = Number(values[key])
  }
  return values
}
