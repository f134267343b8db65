import { viewOf } from './casters'
import { type Composite, DEEPEST, type Gap, type Member, type Row, type Snapshot, type Value } from './model'
import type { CallOptions, CaptureOptions } from './options'
import { createPrimitives, type Primitives, SMALL_INTEGER } from './primitives'
import { threw } from './properties'
import { isObject } from './reflect'
import { defaultSensitiveKeys, secretKeyMatcher } from './secret-keys'
import type { Field, List, Reading, View } from './view'

type IndexRange = CallOptions['indexRange']

/** An object that has its place in the snapshot. */
interface Visit {
  node: Composite
  view: View
  parent: Visit | undefined
  /** Levels that may still be read, its own among them. */
  levels: number
}

interface Walk {
  reading: Reading
  primitives: Primitives
  visits: Map<object, Visit>
  queue: Visit[]
  /** Values that may still be read. */
  left: number
  lastId: number
}

const LONGEST_TESTED_KEY = 1000
/** Holds the place of an object's rows until `open` comes to it. */
const UNREAD: Row[] = []
const matchers = new WeakMap<string[], (key: string) => boolean>()

function matcherFor(maskSecrets: boolean | string[]): Reading['isSecret'] {
  const words = maskSecrets === true ? defaultSensitiveKeys : maskSecrets
  if (!Array.isArray(words) || !words.length) return undefined
  if (!matchers.has(words)) matchers.set(words, secretKeyMatcher(words))
  return matchers.get(words)
}

function referenceTo(walk: Walk, first: Visit, from: Visit | undefined): Value {
  first.node.id ??= ++walk.lastId
  const reference = { kind: 'ref', id: first.node.id, type: first.node.type } as const
  let ancestor = from
  while (ancestor && ancestor !== first) ancestor = ancestor.parent
  return ancestor ? { ...reference, circular: true } : reference
}

/** Each form is written out, because a property that is added to an object costs it a second allocation. */
function nodeOf(view: View & { type: string }, { line }: Primitives): Composite {
  const { kind, type, size, summary } = view
  if (summary === undefined) {
    if (size === undefined) return { kind, type: line(type) }
    const opens = size > 0 && (view.attributes || view.items)
    return opens ? { kind, type: line(type), size, rows: UNREAD } : { kind, type: line(type), size }
  }
  const node: Composite = { kind, type: line(type), summary: line(summary) }
  if (size !== undefined) node.size = size
  return node
}

function place(
  walk: Walk,
  value: unknown,
  parent: Visit | undefined,
  levels: number,
  length?: number,
): Value {
  if (!isObject(value)) return walk.primitives.value(value, length)
  const first = walk.visits.get(value)
  if (first) return referenceTo(walk, first, parent)
  try {
    const view = viewOf(value, walk.reading)
    const node = nodeOf(view, walk.primitives)
    const visit = { node, view, parent, levels }
    walk.visits.set(value, visit)
    if (view.attributes || view.items || view.methods || view.internals) walk.queue.push(visit)
    return node
  } catch (thrown) {
    return { kind: 'note', text: walk.primitives.line(`could not be read: ${threw(thrown)}`) }
  }
}

/** What a key says about its value. An `id` says nothing without its holder: a session's is a secret. */
function wordsFor(key: unknown, holder: Visit): string {
  if (key === 'id') return holder.node.type === 'Session' ? 'session id' : key
  const name = typeof key === 'symbol' ? key.description : key
  return typeof name === 'string' ? name.slice(0, LONGEST_TESTED_KEY) : ''
}

function memberOf(walk: Walk, field: Field, parent: Visit, levels: number): Member {
  const { key, value, flags, note } = field
  // Most rows of a large dump end here.
  if (typeof key === 'string' && !flags && note === undefined && !walk.reading.isSecret) {
    return { key: walk.primitives.key(key), value: place(walk, value, parent, levels, field.fullLength) }
  }
  const secret = walk.reading.isSecret && value != null && walk.reading.isSecret(wordsFor(key, parent))
  const words = note ?? (secret ? 'masked' : undefined)
  // No flag says that a Map's key is a symbol, and as text it would pass for a string.
  const isSymbolEntry = typeof key === 'symbol' && flags?.includes('entry')
  const member: Member = {
    key: isObject(key) || isSymbolEntry ? place(walk, key, parent, levels) : walk.primitives.key(key),
    value: words
      ? { kind: 'note', text: walk.primitives.line(words) }
      : place(walk, value, parent, levels, field.fullLength),
  }
  if (flags?.length) member.flags = flags
  return member
}

/** The positions to show of `length`, and how many rows they may take. */
function windowOf(length: number, range: IndexRange, maxItems: number): [number, number, number] {
  if (range === undefined) return [0, length, maxItems]
  const resolve = (given: number): number => {
    const index = Math.trunc(given) || 0
    return Math.min(length, Math.max(0, index < 0 ? length + index : index))
  }
  if (typeof range === 'number') return [resolve(range), length, maxItems]
  const [from, to] = [resolve(range[0]), resolve(range[1])]
  return [Math.min(from, to), Math.max(from, to), Infinity]
}

const isGap = (row: Field | Gap): row is Gap => 'gap' in row

function rowsOf(walk: Walk, list: List, parent: Visit, levels: number, range?: IndexRange): Row[] {
  const [start, end, limit] = windowOf(list.length, range, walk.reading.options.maxItems)
  let rows: Row[] = []
  let position = start
  try {
    // Mapped, the list has just the room that it needs; pushing would reserve 17 places.
    rows = list.read(start, end, Math.min(limit, walk.left)).map((row) => {
      const gap = isGap(row)
      position += gap ? row.count : 1
      walk.left--
      return gap ? row : memberOf(walk, row, parent, levels)
    })
  } catch (thrown) {
    const note = `could not be read: ${threw(thrown)}`
    rows.push(memberOf(walk, { key: position, note, flags: ['virtual'] }, parent, 0))
  }
  if (start) rows.unshift({ gap: 'before', count: start })
  if (position < list.length) rows.push({ gap: 'more', count: list.length - position })
  return rows
}

function open(walk: Walk, visit: Visit, range?: IndexRange): void {
  const { node, view, levels } = visit
  const { items, attributes } = view
  const isEmpty = !items?.length && !attributes?.length
  if (isEmpty || levels <= 0 || walk.left <= 0) {
    delete node.rows
    if (!isEmpty) node.cut = levels <= 0 ? 'maxDepth' : 'maxValues'
  } else {
    const rows = rowsOf(walk, items ?? (attributes as List), visit, levels - 1, range)
    node.rows = items && attributes?.length ? rows.concat(rowsOf(walk, attributes, visit, levels - 1)) : rows
  }
}

// Internals repeat a secret under names that give no hint of it: `rawHeaders`, `_header`, `_parsedUrl`.
function sealed(list: List): List {
  const isHarmless = ({ value }: Field): boolean => typeof value !== 'string' && !isObject(value)
  return {
    length: list.length,
    read: (...span) =>
      list.read(...span).map((row) => (isGap(row) || isHarmless(row) ? row : { ...row, note: 'masked' })),
  }
}

function addSections(walk: Walk, visit: Visit): void {
  const { node, view, levels } = visit
  if (node.cut || levels <= 0) return
  const methods = view.methods?.()
  if (methods?.length) node.methods = rowsOf(walk, methods, visit, 0)
  const internals = view.internals?.()
  if (!internals?.length) return
  const list = walk.reading.isSecret ? sealed(internals) : internals
  node.internals = rowsOf(walk, list, visit, visit.parent ? 0 : Math.min(levels - 1, 1))
}

/**
 * Copies what `value` holds now into plain data. It reads level by level, so an object is shown where it is
 * nearest to the top, and the lowest levels are what `maxValues` cuts. Methods and internals come last.
 */
export function capture(
  value: unknown,
  options: Required<CaptureOptions> & Pick<CallOptions, 'indexRange'>,
): Snapshot {
  const reading: Reading = { options, isSecret: matcherFor(options.maskSecrets), shapes: new Map() }
  const primitives = createPrimitives(reading)
  const walk: Walk = {
    reading,
    primitives,
    visits: new Map(),
    queue: [],
    left: Math.min(options.maxValues - 1, SMALL_INTEGER),
    lastId: 0,
  }
  const root = place(walk, value, undefined, Math.min(options.maxDepth, DEEPEST))
  for (const visit of walk.queue) open(walk, visit, visit.parent ? undefined : options.indexRange)
  for (const visit of walk.queue.splice(0)) addSections(walk, visit)
  for (const visit of walk.queue) open(walk, visit)
  return { version: 1, root }
}
