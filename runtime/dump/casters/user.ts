import { warn } from '../../warn'
import { chainOf, dataAt, describeThrown, isNative, isObject, own } from '../reflect'
import type { Subject } from '../view'
import { type CastResult, type CustomCaster, customCasters } from './custom'

// A caster may itself call `dump` on its instance.
const casting = new Set<object>()

/** The instance in its own words, or else its primitive fields. */
function ownLine(instance: object): string {
  for (const name of ['toString', 'toJSON']) {
    const method = dataAt(instance, name)
    if (typeof method !== 'function' || (isNative(method) && own(chainOf(instance).at(-1), name) === method))
      continue
    const line: unknown = method.call(instance)
    return isObject(line) ? JSON.stringify(line) : String(line)
  }
  const shown = (value: unknown): string => (isObject(value) ? '…' : String(value))
  return Object.keys(chainOf(instance)[0] ?? {})
    .map((key) => `${key}: ${shown(own(instance, key))}`)
    .join(', ')
}

function casterFor({ shape, reading }: Subject): CustomCaster | true | undefined {
  for (const prototype of shape.prototypes) {
    const name = own(own(prototype, 'constructor'), 'name') as string
    const caster = customCasters.get(prototype) ?? customCasters.get(name)
    if (caster || reading.options.oneLine.includes(name)) return caster ?? true
  }
  return undefined
}

/** What the user's caster or `oneLine` makes of `instance`, which is the subject as the user knows it. */
export function castByUser(subject: Subject, instance: object): CastResult {
  if (!customCasters.size && !subject.reading.options.oneLine.length) return undefined
  const caster = casterFor(subject)
  if (!caster || casting.has(instance)) return undefined
  casting.add(instance)
  try {
    const result: unknown = caster === true ? ownLine(instance) : caster(instance as never)
    if (result === undefined || result === null || result === instance) return undefined
    return isObject(result) ? result : String(result)
  } catch (thrown) {
    warn(`the caster for ${subject.shape.type} threw, so the plain view is shown`, describeThrown(thrown))
    return undefined
  } finally {
    casting.delete(instance)
  }
}
