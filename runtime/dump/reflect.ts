// Ways to look at an object that run none of its code. `instanceof`, `in` and a plain property read are not
// among them: each can reach a proxy in the prototype chain.
import { types } from 'node:util'
import { proxyTarget } from './peek'

const LONGEST_CHAIN = 100

export type Method = (this: unknown, ...args: unknown[]) => unknown

export const isObject = (value: unknown): value is object =>
  typeof value === 'function' || (typeof value === 'object' && value !== null)

/** `value`, or what is behind all of its proxies; see `proxyTarget` for null and undefined. */
export const unwrap = (value: object): object | null | undefined =>
  types.isProxy(value) ? proxyTarget(value) : value

/** `value` and its prototypes, with each proxy's target in the proxy's place. */
export function chainOf(value: object | null): object[] {
  const chain: object[] = []
  let link = value && unwrap(value)
  while (link && chain.length < LONGEST_CHAIN) {
    chain.push(link)
    const next = Object.getPrototypeOf(link)
    link = next && unwrap(next)
  }
  return chain
}

/** The value of an own data property. */
export function own(holder: unknown, key: PropertyKey): unknown {
  const target = isObject(holder) && unwrap(holder)
  return target ? Object.getOwnPropertyDescriptor(target, key)?.value : undefined
}

/** The descriptor that a read of `key` would meet. */
export function lookUp(value: object, key: PropertyKey): PropertyDescriptor | undefined {
  const holder = chainOf(value).find((link) => Object.hasOwn(link, key))
  return holder && Object.getOwnPropertyDescriptor(holder, key)
}

/** The value at a path of data properties, own or inherited. */
export function dataAt(value: unknown, ...path: PropertyKey[]): unknown {
  return path.reduce((at, key) => (isObject(at) ? lookUp(at, key)?.value : undefined), value)
}

export const asText = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined)

export const sourceOf = (callable: object): string => Function.prototype.toString.call(callable)

/** True for the engine's own functions. A bound function and a proxy print like one, and are not. */
export const isNative = (callable: object): boolean =>
  !types.isProxy(callable) &&
  /^function [^(]*\(\) \{ \[native code\] \}$/.test(sourceOf(callable)) &&
  !asText(own(callable, 'name'))?.startsWith('bound ')

/** Runs the getter that `prototype` has for `key`, whatever a subclass has put in its place. */
export const builtInGet = (prototype: object, key: PropertyKey, value: object): unknown =>
  lookUp(prototype, key)?.get?.call(value)

/** Calls a library's method as the base class has it, passing over what a user's subclass overrides. */
export function callBase(value: object, name: string, ...args: unknown[]): unknown {
  const base = chainOf(value).findLast((link) => Object.getPrototypeOf(link) && Object.hasOwn(link, name))
  return (own(base, name) as Method).apply(value, args)
}

/** The symbol among the own keys of `value` that has this description. */
export const symbolNamed = (value: object, description: string): symbol | undefined =>
  Object.getOwnPropertySymbols(value).find((symbol) => symbol.description === description)

export const hasProxyInChain = (value: object): boolean =>
  types.isProxy(value) || chainOf(value).some((link) => types.isProxy(Object.getPrototypeOf(link)))

/** Whether Node can work out the class name and tag of `value` without running a user's code. */
export function isInert(value: object): boolean {
  const tag = lookUp(value, Symbol.toStringTag)?.get
  if (hasProxyInChain(value) || (tag && !isNative(tag))) return false
  return chainOf(value).every((link) => {
    const maker = own(link, 'constructor')
    if (!isObject(maker)) return true
    const test = dataAt(maker, Symbol.hasInstance)
    return (
      !hasProxyInChain(maker) && typeof dataAt(maker, 'name') === 'string' && isObject(test) && isNative(test)
    )
  })
}

/** `TypeError: x is not a function`, for anything that can be thrown. */
export function describeThrown(thrown: unknown): string {
  if (!isObject(thrown)) return String(thrown)
  const name = asText(dataAt(thrown, 'name')) ?? asText(dataAt(thrown, 'constructor', 'name')) ?? 'an object'
  const message = asText(dataAt(thrown, 'message'))
  return message ? `${name}: ${message}` : name
}
