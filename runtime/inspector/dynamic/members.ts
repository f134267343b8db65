// Finding a target among a module's exports, which is the way to what it exports from another file.
import { syncBuiltinESMExports } from 'node:module'
import { types } from 'node:util'
import { timed } from '../blocks'
import type { Place } from '../recording'

// biome-ignore lint/suspicious/noExplicitAny: exports can be anything
type Loose = any

export interface Member {
  owner: Loose
  key: string
  fn: (...args: unknown[]) => unknown
  /** The name that it is likely to have in the file that defines it. */
  definedAs: string
}

function memberAt(root: Loose, path: string[]): Member | undefined {
  const key = path.at(-1) as string
  const holder = path.slice(0, -1).reduce((value, name) => value?.[name], root)
  // By descriptor on a prototype, since its getters expect an instance.
  let prototype = holder?.prototype
  while (prototype && !Object.hasOwn(prototype, key)) prototype = Object.getPrototypeOf(prototype)
  const method = prototype && Object.getOwnPropertyDescriptor(prototype, key)?.value
  const [owner, fn] = typeof method === 'function' ? [holder.prototype, method] : [holder, holder?.[key]]
  if (typeof fn !== 'function') return undefined
  const ofClass = path.length > 1 && typeof holder === 'function'
  return { owner, key, fn, definedAs: ofClass ? `${holder.name}.${key}` : fn.name || key }
}

export function findMember(exports: Loose, path: string[]): Member | undefined {
  const main = exports?.default ?? exports
  // `module.exports = class Cart {}` is found as `Cart`.
  const byOwnName = Object.freeze(typeof main === 'function' ? { [main.name]: main } : {})
  for (const root of [exports, main, byOwnName]) {
    const member = memberAt(root, path)
    if (member) return member
  }
  return undefined
}

const blockNames = new WeakMap<object, string>()

export const isPatched = ({ fn }: Member, name: string): boolean => blockNames.get(fn) === name

/** Puts a timed function in the member's place. False where that place is read-only. */
export function patch({ owner, key, fn }: Member, name: string, place: Place): boolean {
  if (types.isModuleNamespaceObject(owner)) return false
  const enumerable = Object.getOwnPropertyDescriptor(owner, key)?.enumerable ?? false
  const value = timed(fn, name, place)
  blockNames.set(value, name)
  const done = Reflect.defineProperty(owner, key, {
    value,
    enumerable,
    writable: true,
    configurable: true,
  })
  syncBuiltinESMExports()
  return done
}
