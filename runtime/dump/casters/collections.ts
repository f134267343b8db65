import { types } from 'node:util'
import { membersOf } from '../members'
import type { Flag } from '../model'
import { peek } from '../peek'
import { builtInGet, isInert } from '../reflect'
import { type Caster, type Field, type List, listOf } from '../view'

const ENTRY: Flag[] = ['entry']

/** A list over a fresh iterator, of a kind that reading does not use up. */
function iterated<Item>(
  length: number,
  iterate: () => Iterable<Item>,
  fieldOf: (item: Item, index: number) => Field,
): List {
  return {
    length,
    read(start, end, limit) {
      const fields: Field[] = []
      let index = 0
      for (const item of iterate()) {
        if (index >= end || fields.length >= limit) break
        if (index >= start) fields.push(fieldOf(item, index))
        index++
      }
      return fields
    },
  }
}

export const entryList = (length: number, iterate: () => Iterable<[unknown, unknown]>): List =>
  iterated(length, iterate, ([key, value]) => ({ key, value, flags: ENTRY }))

export const castCollection: Caster = (subject) => {
  const { value } = subject
  const isMap = types.isMap(value)
  if (!isMap && !types.isSet(value)) return undefined
  const size = builtInGet(isMap ? Map.prototype : Set.prototype, 'size', value) as number
  const items = isMap
    ? entryList(size, () => Map.prototype.entries.call(value))
    : iterated(
        size,
        () => Set.prototype.values.call(value),
        (item, key) => ({ key, value: item }),
      )
  // A Mongoose map keeps its document and its schema beside its entries.
  const members = subject.shape.type === 'MongooseMap' ? {} : membersOf(subject, Reflect.ownKeys(value))
  return { kind: isMap ? 'map' : 'set', size, items, ...members }
}

export const castWeak: Caster = (subject) => {
  const { value, shape, reading } = subject
  if (shape.classNames.includes('WeakRef')) {
    const target: unknown = WeakRef.prototype.deref.call(value)
    const field = { key: 'target', value: target, note: target ? undefined : 'collected' }
    return { kind: 'object', attributes: listOf([{ ...field, flags: ['virtual'] }]) }
  }
  const isMap = types.isWeakMap(value)
  if (!isMap && !types.isWeakSet(value)) return undefined
  const kind = isMap ? 'map' : 'set'
  const keys = Reflect.ownKeys(value)
  const { maxItems, maxString, maxValues } = reading.options
  const limits = { maxArrayLength: Math.min(maxItems, maxValues), maxStringLength: maxString }
  // Node would list properties after the entries, with nothing to tell the two apart.
  const bare = !keys.length && !shape.attributes.length && isInert(value)
  const found = bare ? peek(value, { ...limits, showHidden: true }) : undefined
  if (!found) return { kind, summary: 'entries unknown', ...membersOf(subject, keys) }
  const fields = found.values.flatMap((item, index): Field[] => {
    if (!isMap) return [{ key: index, ...item, flags: ['virtual'] }]
    return index % 2 ? [{ key: found.values[index - 1]?.value, ...item, flags: ENTRY }] : []
  })
  const size = fields.length + found.more
  const read: List['read'] = (start, end, limit) => fields.slice(start, Math.min(end, start + limit))
  return { kind, size, items: { length: size, read }, ...membersOf(subject, keys) }
}
