import { types } from 'node:util'
import { membersOf } from '../members'
import { peek } from '../peek'
import { isInert } from '../reflect'
import { type Caster, type Field, joined, listOf } from '../view'

/** Shows a promise's state without `then`, which would count as handling its rejection. */
export const castPromise: Caster = (subject) => {
  const { value, reading } = subject
  if (!types.isPromise(value)) return undefined
  const found = isInert(value) ? peek(value, { maxStringLength: reading.options.maxString }) : undefined
  const state = ['pending', 'rejected'].find((word) => found?.marks.includes(`<${word}>`)) ?? 'fulfilled'
  const key = state === 'rejected' ? 'reason' : 'value'
  const outcome: Field[] =
    found && state !== 'pending' ? [{ key, ...found.values[0], flags: ['virtual'] }] : []
  // Its symbols are the bookkeeping of async_hooks, and lead to all that AsyncLocalStorage holds.
  const { attributes, methods } = membersOf(subject, Object.getOwnPropertyNames(value))
  return {
    kind: 'object',
    summary: found ? state : 'state unknown',
    attributes: joined(listOf(outcome), attributes),
    methods,
  }
}

export const castIterator: Caster = (subject) => {
  const { value, shape } = subject
  const builtIn = !shape.classes.length && / Iterator$|^Iterator Helper$/.test(shape.type)
  if (!builtIn && !types.isGeneratorObject(value)) return undefined
  return { kind: 'object', summary: 'not consumed', ...membersOf(subject, Reflect.ownKeys(value)) }
}
