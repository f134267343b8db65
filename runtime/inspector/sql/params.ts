import { types } from 'node:util'
import { cutMark, cutText } from './cut'
import type { Params } from './raw-query'

const MAX_TEXT = 2000
const MAX_BYTES = 256
const MAX_DEPTH = 8
/** For all the parameters of a query. Each value costs `VALUE_COST` and its characters. */
const BUDGET = 30_000
const VALUE_COST = 20
const UNREADABLE = '[unreadable]'

interface Budget {
  left: number
}

export const hasUnreadable = (json: string): boolean => json.includes(`"${UNREADABLE}"`)

/** PostgreSQL's notation, so that a plan can be taken with the stored value. */
function copyBytes(view: ArrayBufferView): string {
  const shown = Math.min(view.byteLength, MAX_BYTES)
  const hex = Buffer.from(view.buffer, view.byteOffset, shown).toString('hex')
  return `\\x${hex}${view.byteLength > shown ? cutMark(view.byteLength - shown, 'bytes') : ''}`
}

function copyList(list: unknown[], budget: Budget, depth: number): unknown[] {
  const copy: unknown[] = []
  while (copy.length < list.length && budget.left > 0) copy.push(copyValue(list[copy.length], budget, depth))
  if (copy.length < list.length) copy.push(cutMark(list.length - copy.length, 'items'))
  return copy
}

function copyFields(object: object, budget: Budget, depth: number): Record<string, unknown> {
  const keys = Object.keys(object)
  const fields: [string, unknown][] = []
  for (const key of keys) {
    if (budget.left <= 0) break
    const field = Object.getOwnPropertyDescriptor(object, key)
    fields.push([copyText(key, budget), field?.get ? UNREADABLE : copyValue(field?.value, budget, depth)])
  }
  if (fields.length < keys.length) fields.push(['…', cutMark(keys.length - fields.length, 'items')])
  return Object.fromEntries(fields)
}

function copyText(text: string, budget: Budget): string {
  budget.left -= Math.min(text.length, MAX_TEXT)
  return cutText(text, MAX_TEXT)
}

function copyObject(value: object, budget: Budget, depth: number): unknown {
  if (types.isDate(value)) return Date.prototype.toJSON.call(value) ?? 'Invalid Date'
  if (ArrayBuffer.isView(value)) {
    budget.left -= 2 * Math.min(value.byteLength, MAX_BYTES)
    return copyBytes(value)
  }
  if (depth >= MAX_DEPTH) return UNREADABLE
  if (Array.isArray(value)) return copyList(value, budget, depth + 1)
  const { toJSON, pipe } = value as { toJSON?: unknown; pipe?: unknown }
  if (typeof pipe === 'function') return UNREADABLE
  // Decimals and the dates of libraries say nothing through their fields.
  if (typeof toJSON === 'function') return copyValue(toJSON.call(value), budget, depth + 1)
  return copyFields(value, budget, depth + 1)
}

function copyValue(value: unknown, budget: Budget, depth: number): unknown {
  budget.left -= VALUE_COST
  if (value === null || value === undefined) return null
  switch (typeof value) {
    case 'string':
      return copyText(value, budget)
    case 'number':
      return Number.isFinite(value) ? value : String(value)
    case 'boolean':
      return value
    case 'bigint':
      return Number.isSafeInteger(Number(value)) ? Number(value) : copyText(String(value), budget)
    case 'object':
      try {
        return copyObject(value, budget, depth)
      } catch {
        return UNREADABLE
      }
    default:
      return UNREADABLE
  }
}

/** The parameters as they are now, as plain JSON of a bounded size. A lone value is a list of one. */
export function copyParams(values: unknown): Params {
  if (values === undefined || values === null) return []
  const copy = copyValue(values, { left: BUDGET }, 0)
  return typeof copy === 'object' && copy !== null ? (copy as Params) : [copy]
}
