import { EventEmitter } from 'node:events'
import { Duplex, PassThrough, Readable, Stream, Transform, Writable } from 'node:stream'
import { NO_PROTOTYPE } from './model'
import { instanceNames, type Outcome, type PrivateName } from './private-members'
import { asText, chainOf, hasProxyInChain, isNative, own, unwrap } from './reflect'

/** A property of a prototype or a class. */
export interface SharedKey {
  holder: object
  key: string | symbol
  /** From further up than the object's own class. */
  inherited: boolean
}

/** What all the objects with one prototype have in common. */
export interface Shape {
  type: string
  prototypes: object[]
  /** The names of its classes, the nearest first. */
  classNames: string[]
  /** Its classes, but for those of the engine and of Node. */
  classes: object[]
  /** Made by `{}` in any realm, or with no prototype. */
  plain: boolean
  /** One of its prototypes is a proxy, whose traps any `instanceof` would fire. */
  proxied: boolean
  /** Getters and data on its prototypes. */
  attributes: SharedKey[]
  methods: SharedKey[]
  privates: PrivateName[]
  /** Objects whose private members are yet to be read, each with the place for them. */
  unread: { holder: object; outcomes?: Outcome[] }[]
  /** How many of these objects have been met. */
  met: number
}

const NODE_CLASSES = new Set<unknown>([
  ...[EventEmitter, Stream, Readable, Writable, Duplex, Transform, PassThrough],
  ...[Buffer, globalThis.EventTarget],
])
const builtIn = new WeakMap<object, boolean>()

/** A class whose members everybody knows, and nobody wants listed. */
export function isBuiltIn(maker: object): boolean {
  if (!builtIn.has(maker)) builtIn.set(maker, NODE_CLASSES.has(maker) || isNative(maker))
  return builtIn.get(maker) as boolean
}

function classOf(prototype: object): object | undefined {
  const maker = own(prototype, 'constructor')
  return (typeof maker === 'function' && unwrap(maker)) || undefined
}

export const isMethod = (holder: object, key: PropertyKey): boolean =>
  key !== 'stack' && typeof own(holder, key) === 'function'

/** The keys of `holders`, each from the first that has it. */
export function sharedKeys(holders: object[], skipped: (string | symbol)[]): SharedKey[] {
  const taken = new Set(skipped)
  return holders.flatMap((holder, index) =>
    Reflect.ownKeys(holder)
      .filter((key) => !taken.has(key) && taken.add(key))
      .map((key) => ({ holder, key, inherited: index > 0 })),
  )
}

const isClassGetter = ({ holder, key }: SharedKey): boolean =>
  Object.hasOwn(holder, 'constructor') &&
  key !== 'stack' &&
  !('value' in (Object.getOwnPropertyDescriptor(holder, key) ?? {}))

/** The mark that Node puts on its own errors, or on their prototypes. */
export const isNodeErrorMark = (key: PropertyKey): boolean =>
  typeof key === 'symbol' && key.description === 'kIsNodeError'

function buildShape(prototype: object | null): Shape {
  const prototypes = chainOf(prototype)
  const makers = prototypes.map(classOf)
  const classNames = makers.map((maker) => asText(own(maker, 'name')) ?? '').filter(Boolean)
  const classes = makers.filter((maker): maker is object => !!maker && !isBuiltIn(maker))
  // Iterators and generators have prototypes with a tag and no class.
  const tagged = prototypes.find((link, index) => !makers[index] && asText(own(link, Symbol.toStringTag)))
  const holders = prototypes.filter((link, index) => {
    const maker = makers[index]
    return maker ? !isBuiltIn(maker) : !Object.hasOwn(link, Symbol.toStringTag) && !isIteratorRoot(link)
  })
  const keys = sharedKeys(holders, ['constructor']).filter(({ key }) => !isNodeErrorMark(key))
  const nearest = makers.find(Boolean)
  const named = nearest && !own(nearest, 'name') ? '(anonymous)' : (classNames[0] ?? 'Object')
  return {
    type: prototype ? (!classes.length && asText(own(tagged, Symbol.toStringTag))) || named : NO_PROTOTYPE,
    prototypes,
    classNames,
    classes,
    plain: !prototype || (prototypes.length === 1 && !holders.length),
    proxied: !!prototype && hasProxyInChain(prototype),
    attributes: keys
      .filter(({ holder, key }) => !isMethod(holder, key))
      .map((found) => ({ ...found, inherited: found.inherited || !isClassGetter(found) })),
    methods: keys.filter(({ holder, key }) => isMethod(holder, key)),
    privates: instanceNames(classes),
    unread: [],
    met: 0,
  }
}

function isIteratorRoot(prototype: object): boolean {
  const method = own(prototype, Symbol.iterator) ?? own(prototype, Symbol.asyncIterator)
  return typeof method === 'function' && isNative(method)
}

/** `known` lasts for one capture only, since a prototype can change between two. */
export function shapeOf(value: object, known: Map<object | null, Shape>): Shape {
  const prototype = Object.getPrototypeOf(value)
  let shape = known.get(prototype)
  if (!shape) {
    shape = buildShape(prototype)
    known.set(prototype, shape)
  }
  return shape
}
