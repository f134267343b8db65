// The members that any object can have: own, private, inherited and static.
import type { Flag } from './model'
import { type PrivateName, readAmbiguous, readPrivate } from './private-members'
import { type Key, propertyList, readProperty, threw } from './properties'
import { own, sourceOf } from './reflect'
import { isMethod, type SharedKey, sharedKeys } from './shape'
import { type Field, joined, type List, listBy, listOf, type Reading, type Subject, type View } from './view'

export const FUNCTION_KEYS = ['length', 'name', 'prototype', 'arguments', 'caller']
// A thousand rows of one class would otherwise be mostly the same methods over again.
const INSTANCES_WITH_METHODS = 10

export const isPrivateMethod = ({ value }: Field): boolean =>
  typeof value === 'function' && /^(?:async\s*)?\*?\s*#/.test(sourceOf(value))

/** The `#private` members of `holder` among `names`, methods too. */
export function privateFields(
  holder: object,
  names: PrivateName[],
  reading: Reading,
  flags: Flag[],
): Field[] {
  const ambiguous: string[] = []
  const fields = names.flatMap(({ name: key, accessor }): Field[] => {
    const field = { key, flags: accessor ? [...flags, 'getter' as const] : flags }
    if (accessor && !reading.options.runGetters) return [{ ...field, note: 'getter' }]
    try {
      const found = readPrivate(holder, key)
      if (found === 'ambiguous') ambiguous.push(key)
      if (found === 'unavailable') return [{ ...field, note: 'needs node:inspector' }]
      return typeof found === 'string' ? [] : [{ ...field, value: found.value }]
    } catch (thrown) {
      return [{ ...field, note: threw(thrown) }]
    }
  })
  if (!ambiguous.length) return fields
  const keys = Reflect.ownKeys(holder).filter((key) => key !== 'stack')
  const others = [...fields.map(({ value }) => value), ...keys.map((key) => own(holder, key))]
  return fields.concat(
    ambiguous.flatMap((key): Field[] => {
      const values = readAmbiguous(holder, key, others)
      if (!values.length) return [{ key, flags, note: 'declared by several classes' }]
      return values.map((value, index) => ({
        key,
        value,
        flags: index < values.length - 1 ? [...flags, 'inherited'] : flags,
      }))
    }),
  )
}

export function sharedList(keys: SharedKey[], flags: Flag[], reading: Reading, receiver?: object): List {
  return listBy(keys.length, (index) => {
    const { holder, key, inherited } = keys[index] as SharedKey
    return readProperty(holder, key, reading, inherited ? [...flags, 'inherited'] : flags, receiver)
  })
}

/** The static data and the static methods of a class, given with its parents. */
export function staticMembers(classes: object[], privates: PrivateName[], reading: Reading): [List, List] {
  const [maker] = classes
  const keys = sharedKeys(classes, [...FUNCTION_KEYS, 'super_'])
  const hidden = maker ? privateFields(maker, privates, reading, ['static', 'private']) : []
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

/** Rows that are counted and not shown. */
const withheld = (length: number): List => ({ length, read: () => [] })

/** The attributes and methods of an object, given which of its own keys are to be shown. */
export function membersOf(
  subject: Subject,
  keys: Key[],
): Required<Pick<View, 'attributes'>> & Pick<View, 'methods'> {
  const { value, shape, reading } = subject
  const owned = propertyList(value, keys, reading)
  if (!shape.classes.length && !shape.attributes.length && !shape.methods.length) return { attributes: owned }

  const order = shape.met++
  const privates = privateFields(value, shape.privates, reading, ['private'])
  // Private getters are left out of the statics: only running one would tell whose it is.
  const names = shape.privates.filter(({ name }) => !privates.some(({ key }) => key === name))
  const [statics, staticMethods] = staticMembers(order ? [] : shape.classes, names, reading)
  // Each name that is static, or only a word in a comment, would cost an exception for every instance.
  if (!order && privates.some(({ note }) => !note)) {
    shape.privates = shape.privates.filter((name) => !names.includes(name))
  }
  const inherited = shape.attributes
    .filter(({ key }) => !Object.hasOwn(value, key))
    .map((found) => ({
      ...found,
      inherited: found.inherited || !Object.hasOwn(found.holder, 'constructor') || isData(found),
    }))
  const privateMethods = privates.filter(isPrivateMethod)
  return {
    attributes: [
      listOf(privates.filter((field) => !privateMethods.includes(field))),
      sharedList(inherited, [], reading, value),
      statics,
    ].reduce(joined, owned),
    methods: () =>
      order < INSTANCES_WITH_METHODS
        ? [listOf(privateMethods), staticMethods].reduce(joined, sharedList(shape.methods, [], reading))
        : withheld(shape.methods.length + privateMethods.length),
  }
}

const isData = ({ holder, key }: SharedKey): boolean =>
  key === 'stack' || 'value' in (Object.getOwnPropertyDescriptor(holder, key) ?? {})

/** The view of an object that no caster knows. */
export function plainView(subject: Subject): View {
  const keys = Reflect.ownKeys(subject.value)
  if (subject.shape.plain) {
    return {
      kind: 'object',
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
