import { plainView } from '../members'
import { unwrap } from '../reflect'
import { shapeOf } from '../shape'
import type { Caster, Reading, Subject, View } from '../view'
import { castArray } from './arrays'
import { castBinary } from './binary'
import { castCollection, castWeak } from './collections'
import { castError } from './errors'
import { castFunction } from './functions'
import { castFastify, castKoa, castRequest, castResponse } from './http'
import { castIntl } from './intl'
import { castLibraryValue } from './library-values'
import { castModel, castRow } from './models'
import { castIterator, castPromise } from './pending'
import { castQuery } from './queries'
import { castScalarObject } from './scalar-objects'
import { castEmitter } from './streams'
import { castByUser } from './user'
import { castWeb } from './web'

const FOR_FUNCTIONS: Caster[] = [castModel, castFunction]
const FOR_ARRAYS: Caster[] = [castArray]
// These ask the engine what an object is, so they hold in every realm and under any prototype.
const BY_BRAND: Caster[] = [
  ...[castScalarObject, castCollection, castError, castBinary],
  ...[castPromise, castWeak, castIterator],
]
const FOR_INSTANCES: Caster[] = [
  ...[...BY_BRAND, castRequest, castResponse, castFastify, castKoa, castWeb, castIntl],
  ...[castRow, castLibraryValue, castQuery, castEmitter],
]

function castersFor({ value, shape }: Subject): Caster[] {
  if (typeof value === 'function') return FOR_FUNCTIONS
  if (Array.isArray(value)) return FOR_ARRAYS
  if (shape.proxied) return BY_BRAND
  if (!shape.plain) return FOR_INSTANCES
  return shape.prototypes.length ? [] : BY_BRAND
}

function builtInView(subject: Subject): View {
  for (const cast of castersFor(subject)) {
    try {
      const view = cast(subject)
      if (view) return view
    } catch {
      // It only looked like what this caster knows.
    }
  }
  return plainView(subject)
}

/** How `instance` is shown: by the user's caster, by one of ours, or member by member. */
export function viewOf(instance: object, reading: Reading, byUser = true): View & { type: string } {
  const value = unwrap(instance)
  if (!value) return { kind: 'object', type: 'Proxy', summary: value === null ? 'revoked' : 'target unknown' }
  const subject = { value, shape: shapeOf(value, reading.shapes), reading }
  const cast = byUser ? castByUser(subject, instance) : undefined
  const { type } = subject.shape
  if (typeof cast === 'string') return { kind: 'value', type, summary: cast }
  if (cast) return { ...standIn(viewOf(cast, reading, false)), type }
  const view = builtInView(subject)
  view.type ??= type
  if (value !== instance) view.type = `Proxy<${view.type}>`
  return view as View & { type: string }
}

/** No property path leads to the rows of what a caster returned. */
function standIn(view: View): View {
  const { attributes } = view
  if (!attributes) return view
  const read: typeof attributes.read = (...span) =>
    attributes
      .read(...span)
      .map((row) => ('gap' in row ? row : { ...row, flags: [...(row.flags ?? []), 'virtual'] }))
  return { ...view, attributes: { length: attributes.length, read } }
}
