import { maskText } from './mask-text'
import type { CutString, Value } from './model'
import type { Reading } from './view'

/** Turns primitives into snapshot values, within one allowance of text for the whole dump. */
export interface Primitives {
  value(primitive: unknown, fullLength?: number): Value
  key(key: unknown): Value
  /** A summary or a note, with its cut said in words. */
  line(text: string): string
}

/** Stands for `Infinity` in a countdown, each step of which would otherwise allocate. No dump could be shown that reached it. */
export const SMALL_INTEGER = 2 ** 30 - 1
export const CHARACTERS_PER_VALUE = 100
const LONGEST_LINE = 1000
// A secret that begins before the cut may only be recognised by what follows it.
const MASK_LOOKAHEAD = 500
// Writing a BigInt in decimal takes more than linear time.
const BIGINT_BITS = 4096n
const BIGINT_LIMIT = 1n << BIGINT_BITS

function head(text: string, limit: number): string {
  const splitsPair = (text.codePointAt(limit - 1) ?? 0) > 0xffff
  // A slice points into its parent and keeps it alive. A slice of a fresh concatenation points into a copy.
  return ` ${text.slice(0, splitsPair ? limit - 1 : limit)}`.slice(1)
}

function bigintText(value: bigint): string {
  if (value < BIGINT_LIMIT && value > -BIGINT_LIMIT) return `${value}n`
  const size = value < 0n ? -value : value
  let [low, high] = [BIGINT_BITS, 1n << 31n]
  while (low < high) {
    const middle = (low + high) / 2n
    if (size >> middle) low = middle + 1n
    else high = middle
  }
  const leading = size >> (((low + 3n) / 4n - 16n) * 4n)
  return `${value < 0n ? '-' : ''}0x${leading.toString(16)}…n (${low} bits)`
}

export function createPrimitives({ options, isSecret }: Reading): Primitives {
  let allowance = Math.min(options.maxValues * CHARACTERS_PER_VALUE + options.maxString, SMALL_INTEGER)

  function cut(text: string, wanted: number, length = text.length): string | CutString {
    const limit = Math.min(wanted, Math.max(allowance, CHARACTERS_PER_VALUE))
    allowance -= Math.min(length, limit)
    if (length <= limit && length === text.length) return isSecret ? maskText(text, isSecret) : text
    const shown = isSecret ? maskText(text.slice(0, limit + MASK_LOOKAHEAD), isSecret) : text
    return { kind: 'string', text: head(shown, limit), length }
  }

  function line(text: string): string {
    const shown = cut(text, LONGEST_LINE)
    return typeof shown === 'string'
      ? shown
      : `${shown.text}… ${shown.length - shown.text.length} more characters`
  }

  const symbolText = (symbol: symbol): string => `Symbol(${line(symbol.description ?? '')})`

  function value(primitive: unknown, fullLength?: number): Value {
    switch (typeof primitive) {
      case 'string':
        return cut(primitive, options.maxString, fullLength)
      case 'number':
        if (Object.is(primitive, -0)) return { kind: 'number', text: '-0' }
        return Number.isFinite(primitive) ? primitive : { kind: 'number', text: String(primitive) }
      case 'bigint':
        return { kind: 'bigint', text: bigintText(primitive) }
      case 'symbol':
        return { kind: 'symbol', text: symbolText(primitive) }
      case 'undefined':
        return { kind: 'undefined', text: 'undefined' }
      default:
        return primitive as boolean | null
    }
  }

  function key(name: unknown): Value {
    if (typeof name === 'string') return cut(name, LONGEST_LINE)
    return typeof name === 'symbol' ? symbolText(name) : value(name)
  }

  return { value, key, line }
}
