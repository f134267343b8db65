import { shared } from '../../../shared'
import type { Callback, Loose } from '../context'

export type Around = (self: Loose, original: Callback, args: Loose[]) => unknown

const claimed = shared('sql.wrapped', () => new WeakMap<object, Set<string>>())

/** True the first time that any copy of dumpdie asks for this member of this object. */
export function claim(target: object, name: string): boolean {
  const names = claimed.get(target) ?? new Set()
  if (names.has(name)) return false
  claimed.set(target, names.add(name))
  return true
}

/** Gives an object a member that does not show when it is listed or printed. */
export function hide(target: object, name: string, value: unknown): void {
  const enumerable = Object.getOwnPropertyDescriptor(target, name)?.enumerable ?? false
  Reflect.defineProperty(target, name, { value, enumerable, configurable: true, writable: true })
}

/** Wraps a method, if this version of the package has it. */
export function wrap(target: Loose, name: string, around: Around): void {
  const original = target?.[name]
  if (typeof original !== 'function' || !claim(target, name)) return
  function wrapper(this: unknown, ...args: unknown[]): unknown {
    return around(this, original, args)
  }
  Object.defineProperties(wrapper, { name: { value: original.name }, length: { value: original.length } })
  hide(target, name, wrapper)
}

/** Wraps a method of one object, such as a query. */
export function wrapOwn(target: Loose, name: string, around: Around): void {
  const original = target[name]
  if (typeof original !== 'function') return
  hide(target, name, function (this: unknown, ...args: unknown[]) {
    return around(this, original, args)
  })
}

/** Like `wrapOwn`, for a function that the driver sets or replaces later. */
export function wrapSlot(target: Loose, name: string, around: Around): void {
  let current: unknown
  const set = (value: unknown): void => {
    current =
      typeof value === 'function'
        ? function (this: unknown, ...args: unknown[]) {
            return around(this, value as Callback, args)
          }
        : value
  }
  set(target[name])
  Object.defineProperty(target, name, { get: () => current, set, configurable: true })
}
