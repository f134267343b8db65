// The classes of the web platform keep their state where only their own getters and iterators reach it.
import { propertyList } from '../properties'
import { builtInGet, type Method, own } from '../reflect'
import { type Caster, fieldsOf, joined, type List, listOf, type Subject, type View } from '../view'
import { entryList } from './collections'

type Cast = (subject: Subject, prototype: object) => View

/** What the app has added. Node's own state is under symbols. */
const added = ({ value, reading }: Subject): List =>
  propertyList(value, Object.getOwnPropertyNames(value), reading)

const getters =
  (...keys: string[]): Cast =>
  (subject, prototype) => {
    const parts = keys
      .map((key) => [key, builtInGet(prototype, key, subject.value)])
      .filter(([, part]) => part !== '')
    return {
      kind: 'object',
      attributes: joined(listOf(fieldsOf(Object.fromEntries(parts), ['getter'])), added(subject)),
    }
  }

const entries: Cast = (subject, prototype) => {
  const { value } = subject
  const pairs = [...((own(prototype, 'entries') as Method).call(value) as Iterable<[string, unknown]>)]
  return {
    kind: 'map',
    size: pairs.length,
    items: entryList(pairs.length, () => pairs),
    attributes: added(subject),
  }
}

const urlParts = getters(
  'protocol',
  'username',
  'password',
  'hostname',
  'port',
  'pathname',
  'searchParams',
  'hash',
)

const CASTS = new Map<string, Cast>(
  Object.entries({
    URL: (subject, prototype) => ({
      ...urlParts(subject, prototype),
      kind: 'value',
      summary: builtInGet(prototype, 'href', subject.value) as string,
    }),
    URLSearchParams: entries,
    Headers: entries,
    FormData: entries,
    Request: getters('method', 'url', 'headers', 'bodyUsed'),
    Response: getters('status', 'statusText', 'url', 'redirected', 'headers', 'bodyUsed'),
    File: getters('name', 'size', 'type', 'lastModified'),
    Blob: getters('size', 'type'),
    AbortController: getters('signal'),
    AbortSignal: getters('aborted', 'reason'),
    ReadableStream: getters('locked'),
    WritableStream: getters('locked'),
    TransformStream: getters('readable', 'writable'),
  } satisfies Record<string, Cast>),
)

export const castWeb: Caster = (subject) => {
  const { classNames, prototypes } = subject.shape
  for (const name of classNames) {
    const cast = CASTS.get(name)
    // Some of these globals load a large module when they are first read, so the name is tested first.
    const prototype = cast && (own(Reflect.get(globalThis, name), 'prototype') as object)
    if (prototype && prototypes.includes(prototype)) return cast(subject, prototype)
  }
  return undefined
}
