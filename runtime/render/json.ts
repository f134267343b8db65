import {
  type Composite,
  DEEPEST,
  type Dump,
  type Member,
  NO_PROTOTYPE,
  type Row,
  type Value,
} from '../dump/model'
import { itemRowCount, readsAsLine, referents } from './composites'
import type { Report } from './report'

export type Json = string | number | boolean | null | Json[] | { [key: string]: Json }

export interface PlainDump extends Omit<Dump, 'snapshot'> {
  value: Json
}

interface Writing {
  targets: Map<number, Composite>
  ancestors: Set<Composite>
  /** How many references lead to the value being written. */
  repeating: number
  /** Roughly, the characters that repeated values may still take. Shared references can grow exponentially. */
  allowance: number
}

const REPEAT_ALLOWANCE = 1_000_000
const COST_OF_A_VALUE = 20
const OUR_KEYS = /^\$+(?:type|value|summary|items|entries|size|cut|before|more|empty|note|circular|repeated)$/
const BARE_TYPES = new Set(['Object', 'Array', NO_PROTOTYPE].flatMap((type) => [type, `Proxy<${type}>`]))

function nameOf({ key, flags }: Member): string {
  const cut = typeof key === 'object' && key?.kind === 'string'
  const name = cut ? `${key.text}… ${key.length - key.text.length} more characters` : String(key)
  if (flags?.includes('static')) return `static ${name}`
  return OUR_KEYS.test(name) ? `$${name}` : name
}

function attributesOf(rows: Row[], writing: Writing): [string, Json][] {
  const taken = new Set<string>()
  return rows.map((row) => {
    if ('gap' in row) return [`$${row.gap}`, row.count]
    const name = nameOf(row)
    let free = name
    for (let count = 2; taken.has(free); count++) free = `${name} (${count})`
    taken.add(free)
    if (writing.repeating) writing.allowance -= name.length
    return [free, plain(row.value, writing)]
  })
}

function itemOf(row: Row, writing: Writing): Json {
  if ('gap' in row) return { [`$${row.gap}`]: row.count }
  const value = plain(row.value, writing)
  return row.flags?.includes('entry') ? [plain(row.key, writing), value] : value
}

function plainComposite(node: Composite, writing: Writing): Json {
  const { kind, type, summary, size, cut, rows = [] } = node
  if (readsAsLine(node) && summary !== undefined) return summary
  writing.ancestors.add(node)
  const count = itemRowCount(node)
  const items = rows.slice(0, count).map((row) => itemOf(row, writing))
  const attributes = attributesOf(rows.slice(count), writing)
  writing.ancestors.delete(node)
  const bare = BARE_TYPES.has(type) && !cut
  if (bare && kind === 'array' && !attributes.length) return items
  const ours: [string, Json][] = bare && kind === 'object' ? [] : [['$type', type]]
  if (summary !== undefined) ours.push(['$summary', summary])
  if (cut) ours.push(['$cut', cut])
  if (cut && size !== undefined) ours.push(['$size', size])
  if (!cut && size !== undefined && kind !== 'object')
    ours.push([kind === 'map' ? '$entries' : '$items', items])
  return Object.fromEntries([...ours, ...attributes])
}

function plainReference(id: number, type: string, writing: Writing): Json {
  const target = writing.targets.get(id)
  if (target && writing.ancestors.has(target)) return { $circular: type }
  if (!target || writing.allowance <= 0 || writing.ancestors.size >= DEEPEST) return { $repeated: type }
  writing.repeating++
  const data = plain(target, writing)
  writing.repeating--
  return data
}

function textLength(value: Value): number {
  if (typeof value !== 'object' || !value) return typeof value === 'string' ? value.length : 0
  return ('text' in value ? value.text : 'summary' in value ? (value.summary ?? '') : '').length
}

function plain(value: Value, writing: Writing): Json {
  if (writing.repeating) writing.allowance -= COST_OF_A_VALUE + textLength(value)
  if (typeof value !== 'object' || value === null) return value
  switch (value.kind) {
    case 'undefined':
      return { $type: 'undefined' }
    case 'number':
    case 'bigint':
    case 'symbol':
      return { $type: value.kind, $value: value.text }
    case 'string':
      return { $type: 'string', $value: value.text, $more: value.length - value.text.length }
    case 'note':
      return { $note: value.text }
    case 'ref':
      return plainReference(value.id, value.type, writing)
    default:
      return writing.ancestors.has(value) ? { $circular: value.type } : plainComposite(value, writing)
  }
}

/** A dump with its value as the natural JSON of the data; docs/values.md has the forms for the rest. */
export function plainDump({ name, file, line, column, snapshot: { root } }: Dump): PlainDump {
  const writing: Writing = {
    targets: referents(root),
    ancestors: new Set(),
    repeating: 0,
    allowance: REPEAT_ALLOWANCE,
  }
  return { name, file, line, column, value: plain(root, writing) }
}

/** The reply for a client that prefers JSON. */
export function renderJson({
  dumps,
  died,
  error,
  causes = [],
  dropped,
  response,
  inspector,
}: Report): string {
  const causedBy = causes.map(({ stack, message }) => `\nCaused by ${stack || message}`).join('')
  const reply = {
    dumps: dumps.map(plainDump),
    died,
    error: error && { name: error.name, message: error.message, stack: error.stack + causedBy },
    dropped: dropped || undefined,
    response,
    inspector,
  }
  return `${JSON.stringify(reply)}\n`
}
