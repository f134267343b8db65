import { shared } from '../../shared'

/** A string is the whole value, on one line. An object is shown in the instance's place. */
export type CastResult = string | object | undefined

export type CustomCaster = (instance: never) => CastResult

/** By prototype or by class name. `true` stands for one line, in the instance's own words. */
export const customCasters = shared('casters', () => new Map<object | string, CustomCaster | true>())

/**
 * Says how the instances of a class and of its subclasses are dumped. `cast` returns a string for a one-line
 * value, an object to show in the instance's place, or undefined for the plain view, which a throw also gives.
 * With no `cast`, the instance's own `toString` or `toJSON` gives the line.
 *
 * @param target The class, or its name.
 * @returns A function that removes the caster.
 * @example
 * defineCaster(Money, (money) => `${money.cents / 100} ${money.currency}`)
 */
// biome-ignore lint/suspicious/noExplicitAny: a class that is given by name has no type to infer
export function defineCaster<Instance = any>(
  target: (abstract new (...args: never[]) => Instance) | { prototype: Instance } | string,
  cast?: (instance: Instance) => CastResult,
): () => void {
  const key: unknown = typeof target === 'function' ? target.prototype : typeof target === 'string' && target
  if (!key) throw new TypeError('dumpdie: the first argument of defineCaster must be a class or its name.')
  if (cast !== undefined && typeof cast !== 'function') {
    throw new TypeError('dumpdie: the second argument of defineCaster must be a function.')
  }
  const caster = cast ?? true
  customCasters.set(key, caster)
  return () => {
    if (customCasters.get(key) === caster) customCasters.delete(key)
  }
}
