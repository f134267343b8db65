import { stackDescriptor } from './error-stack'
import type { Flag } from './model'
import { peek } from './peek'
import { describeThrown, isInert } from './reflect'
import type { Field, List, Reading } from './view'

export type Key = string | symbol

// Above this length, listing an array's keys costs more than asking Node for those that are no index.
const LONGEST_LISTED = 500

export const threw = (thrown: unknown): string => `threw ${describeThrown(thrown)}`

/** As `Reflect.ownKeys`, which has no fast path and takes three times as long for a small object. */
export function ownKeys(value: object): Key[] {
  const names: Key[] = Object.getOwnPropertyNames(value)
  const symbols = Object.getOwnPropertySymbols(value)
  return symbols.length ? names.concat(symbols) : names
}

/** The row for one property of `holder`. A getter, where they are run, is run on `receiver`. */
export function readProperty(
  holder: object,
  key: Key | number,
  reading: Reading,
  given?: Flag[],
  receiver: object = holder,
): Field {
  let flags = typeof key === 'symbol' ? [...(given ?? []), 'symbol' as const] : given
  try {
    const found = key === 'stack' ? stackDescriptor(holder) : Object.getOwnPropertyDescriptor(holder, key)
    if (!found) return { key, flags, note: 'deleted' }
    // Whatever a class declares is non-enumerable, so there the flag would say nothing.
    if (!found.enumerable && !given) flags = [...(flags ?? []), 'hidden']
    if ('value' in found) return { key, value: found.value, flags }
    flags = [...(flags ?? []), 'getter']
    if (!found.get) return { key, flags, note: 'setter only' }
    if (!reading.options.runGetters) return { key, flags, note: 'getter' }
    return { key, flags, value: Reflect.apply(found.get, receiver, []) }
  } catch (thrown) {
    return { key, flags, note: threw(thrown) }
  }
}

/** A class, since every object of a level has one at the same time, and closures would take four times the room. */
class PropertyList implements List {
  readonly length: number

  constructor(
    private readonly holder: object,
    private readonly keys: Key[],
    private readonly reading: Reading,
  ) {
    this.length = keys.length
  }

  read(start: number, end: number, limit: number): Field[] {
    const fields = new Array<Field>(Math.max(0, Math.min(end - start, limit)))
    for (let index = 0; index < fields.length; index++) {
      fields[index] = readProperty(this.holder, this.keys[start + index] as Key, this.reading)
    }
    return fields
  }
}

export const propertyList = (holder: object, keys: Key[], reading: Reading): List =>
  new PropertyList(holder, keys, reading)

const isIndex = (key: Key): boolean =>
  typeof key === 'string' && /^(?:0|[1-9]\d*)$/.test(key) && +key < 2 ** 32 - 1

/** The own keys of an array, or the like, but for its indices and `length`. */
export function namedKeys(indexed: object, length: number): Key[] {
  if (length <= LONGEST_LISTED) {
    const keys = Reflect.ownKeys(indexed)
    return keys.slice((Array.isArray(indexed) ? keys.indexOf('length') : keys.findLastIndex(isIndex)) + 1)
  }
  const listable = (Array.isArray(indexed) || ArrayBuffer.isView(indexed)) && isInert(indexed)
  const names = listable ? peek(indexed, { maxArrayLength: 0, maxStringLength: 0 })?.names : undefined
  return [...(names ?? []), ...Object.getOwnPropertySymbols(indexed)]
}
