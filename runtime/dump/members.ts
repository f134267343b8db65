// The members that any object can have: own, private, inherited and static.
import type { Flag } from './model'
import { instancePrivates, isPrivateMethod, staticPrivates } from './private-fields'
import { type Key, ownKeys, propertyList, readProperty } from './properties'
import { isMethod, type SharedKey, sharedKeys } from './shape'
import { joined, type List, lazyList, listBy, listOf, type Reading, type Subject, type View } from './view'

export const FUNCTION_KEYS = ['length', 'name', 'prototype', 'arguments', 'caller']
// A thousand rows of one class would otherwise be mostly the same methods over again.
const INSTANCES_WITH_METHODS = 10

export function sharedList(keys: SharedKey[], flags: Flag[], reading: Reading, receiver?: object): List {
  return listBy(keys.length, (index) => {
    const { holder, key, inherited } = keys[index] as SharedKey
    return readProperty(holder, key, reading, inherited ? [...flags, 'inherited'] : flags, receiver)
  })
}

/** The static data and the static methods of a class, given with its parents. */
export function staticMembers(classes: object[], reading: Reading): [List, List] {
  const [maker] = classes
  const keys = sharedKeys(classes, [...FUNCTION_KEYS, 'super_'])
  const hidden = maker ? staticPrivates(maker, reading) : []
  const part = (methods: boolean): List =>
    joined(
      sharedList(
        keys.filter(({ holder, key }) => isMethod(holder, key) === methods),
        ['static'],
        reading,
        maker,
      ),
      listOf(hidden.filter((field) => isPrivateMethod(field) === methods)),
    )
  return [part(false), part(true)]
}

function once<Result extends object>(make: () => Result): () => Result {
  let result: Result | undefined
  return () => {
    result ??= make()
    return result
  }
}

/** Rows that are counted and not shown. */
const withheld = (length: number): List => ({ length, read: () => [] })

/** The attributes and methods of an object, given which of its own keys are to be shown. */
export function membersOf(
  subject: Subject,
  keys: Key[],
  withStatics = true,
): Required<Pick<View, 'attributes'>> & Pick<View, 'methods'> {
  const { value, shape, reading } = subject
  const owned = propertyList(value, keys, reading)
  if (!shape.classes.length && !shape.attributes.length && !shape.methods.length) return { attributes: owned }

  const order = shape.met++
  const privates = once(instancePrivates(subject))
  const statics = order || !withStatics ? undefined : staticMembers(shape.classes, reading)
  const attributes = once(() => {
    const inherited = shape.attributes.filter(({ key }) => !Object.hasOwn(value, key))
    const lists = [
      listOf(privates().filter((field) => !isPrivateMethod(field))),
      sharedList(inherited, [], reading, value),
    ]
    return lists.concat(statics?.[0] ?? []).reduce(joined, owned)
  })
  function methods(): List {
    const lists = [listOf(privates().filter(isPrivateMethod))].concat(statics?.[1] ?? [])
    const all = lists.reduce(joined, sharedList(shape.methods, [], reading))
    return order < INSTANCES_WITH_METHODS ? all : withheld(all.length)
  }
  return { attributes: lazyList(attributes), methods }
}

/** The view of an object that no caster knows. */
export function plainView(subject: Subject): View {
  const keys = ownKeys(subject.value)
  if (subject.shape.plain) {
    return {
      kind: 'object',
      type: subject.shape.type,
      size: keys.length,
      attributes: propertyList(subject.value, keys, subject.reading),
    }
  }
  return { kind: 'object', ...membersOf(subject, keys) }
}

/** `leading` rows, then the own properties that pass `isShown`. The other own properties are folded away. */
export function foldedView(subject: Subject, leading: List, isShown: (key: string) => boolean): View {
  const { value, reading } = subject
  const keys = Reflect.ownKeys(value)
  const shown = new Set<Key>(keys.filter((key) => typeof key === 'string' && isShown(key)))
  return {
    kind: 'object',
    attributes: joined(leading, propertyList(value, [...shown], reading)),
    internals: () =>
      propertyList(
        value,
        keys.filter((key) => !shown.has(key)),
        reading,
      ),
  }
}
