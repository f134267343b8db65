import { foldedView, membersOf } from '../members'
import { propertyList } from '../properties'
import { builtInGet, own } from '../reflect'
import { type Caster, fieldsOf, listOf } from '../view'

const EMITTER_KEYS = /^(?:_events|_eventsCount|_maxListeners|Symbol\((?:kCapture|shapeMode)\))$/

function streamState(stream: object): Record<string, unknown> {
  const { Readable, Writable } = require('node:stream') as typeof import('node:stream')
  const sides = [
    ['_readableState', Readable, ['readableLength', 'readableFlowing', 'readableEnded', 'destroyed']],
    ['_writableState', Writable, ['writableLength', 'writableEnded', 'destroyed']],
  ] as const
  return Object.fromEntries(
    sides.flatMap(([state, { prototype }, keys]) =>
      own(stream, state) ? keys.map((key) => [key, builtInGet(prototype, key, stream)]) : [],
    ),
  )
}

/** Streams show their state, and emitters their own members, ahead of Node's bookkeeping. */
export const castEmitter: Caster = (subject) => {
  const { value, shape, reading } = subject
  if (!shape.classNames.includes('EventEmitter')) return undefined
  if (shape.classNames.includes('Stream')) {
    const state = listOf(fieldsOf(streamState(value), ['getter']))
    // A socket's server and parser lead to every other connection.
    const folded = shape.classNames.includes('Socket') ? ['server', 'parser'] : []
    const isShown = (key: string): boolean =>
      !key.startsWith('_') && !folded.includes(key) && typeof own(value, key) !== 'function'
    return foldedView(subject, state, isShown)
  }
  const keys = Reflect.ownKeys(value)
  const folded = keys.filter((key) => EMITTER_KEYS.test(String(key)))
  return {
    kind: 'object',
    ...membersOf(
      subject,
      keys.filter((key) => !folded.includes(key)),
    ),
    internals: () => propertyList(value, folded, reading),
  }
}
