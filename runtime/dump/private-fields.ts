import type { Flag } from './model'
import { type Outcome, type PrivateName, privateNames, readAmbiguous, readPrivates } from './private-members'
import { own, sourceOf } from './reflect'
import type { Field, Reading, Subject } from './view'

export const isPrivateMethod = ({ value }: Field): boolean =>
  typeof value === 'function' && /^(?:async\s*)?\*?\s*#/.test(sourceOf(value))

const readable = (names: PrivateName[], { options }: Reading): string[] =>
  names.filter(({ accessor }) => !accessor || options.runGetters).map(({ name }) => name)

function twiceDeclared(holder: object, key: string, flags: Flag[], known: Field[]): Field[] {
  const keys = Reflect.ownKeys(holder).filter((name) => name !== 'stack')
  const values = readAmbiguous(holder, key, [
    ...known.map(({ value }) => value),
    ...keys.map((name) => own(holder, name)),
  ])
  if (!values.length) return [{ key, flags, note: 'declared by several classes' }]
  return values.map((value, index) => ({
    key,
    value,
    flags: index < values.length - 1 ? [...flags, 'inherited'] : flags,
  }))
}

function fieldsFrom(holder: object, names: PrivateName[], outcomes: Outcome[], reading: Reading): Field[] {
  const ambiguous: [string, Flag[]][] = []
  let next = 0
  const fields = names.flatMap(({ name: key, accessor, static: isStatic, repeated }): Field[] => {
    const flags: Flag[] = isStatic ? ['static', 'private'] : ['private']
    if (accessor) flags.push('getter')
    if (accessor && !reading.options.runGetters) return [{ key, flags, note: 'getter' }]
    const outcome = outcomes[next++]
    if (!outcome) return [{ key, flags, note: 'needs node:inspector' }]
    if (outcome !== 'failed') return [{ key, flags, value: outcome.value }]
    if (accessor) return [{ key, flags, note: 'threw' }]
    if (repeated) ambiguous.push([key, flags])
    return []
  })
  return fields.concat(ambiguous.flatMap(([key, flags]) => twiceDeclared(holder, key, flags, fields)))
}

/** The `static #private` members of a class, methods too. */
export function staticPrivates(maker: object, reading: Reading): Field[] {
  const names = privateNames(maker).filter((name) => name.static)
  return fieldsFrom(maker, names, readPrivates([maker], readable(names, reading))[0] ?? [], reading)
}

/**
 * The `#private` members of an object, methods too, on demand. The first demand reads them for all the objects
 * of its class that have been met, so that a thousand rows take one trip through the inspector.
 */
export function instancePrivates({ value, shape, reading }: Subject): () => Field[] {
  if (!shape.privates.length) return () => []
  const entry: (typeof shape.unread)[number] = { holder: value }
  shape.unread.push(entry)
  return () => {
    if (!entry.outcomes) {
      const batch = shape.unread.splice(0)
      const outcomes = readPrivates(
        batch.map(({ holder }) => holder),
        readable(shape.privates, reading),
      )
      for (const [index, waiting] of batch.entries()) waiting.outcomes = outcomes[index]
    }
    return fieldsFrom(value, shape.privates, entry.outcomes ?? [], reading)
  }
}
