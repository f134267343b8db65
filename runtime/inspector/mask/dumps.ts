// Snapshots are copied, never changed: a page or the terminal may still show the originals.
import type { Composite, Dump, Row, Value } from '../../dump/model'
import { maskUnknown } from './body'
import { learn, type Scrub, type Secrets } from './secrets'
import { learnCredential, maskText } from './text'

interface Pass {
  text: Scrub
  /** Whether the row with this key and value is hidden whole. */
  hides(key: Value, value: Value): boolean
  /** The ids of the composites that were hidden, to which references must not lead. */
  gone: Set<number>
}

const MASKED: Value = { kind: 'note', text: 'masked' }
const SECTIONS = ['rows', 'methods', 'internals'] as const

const isComposite = (value: Value): value is Composite =>
  typeof value === 'object' && value !== null && 'type' in value && value.kind !== 'ref'

function textOf(value: Value): string | undefined {
  if (typeof value === 'string' || typeof value === 'number') return String(value)
  if (typeof value !== 'object' || value === null) return undefined
  return value.kind === 'string' || value.kind === 'symbol' || value.kind === 'bigint'
    ? value.text
    : undefined
}

/** A method, an unread getter and an absent value give nothing away, and their rows say more than `masked`. */
const holdsData = (value: Value): boolean =>
  value !== null &&
  value !== '' &&
  !(typeof value === 'object' && ['undefined', 'note', 'function'].includes(value.kind))

/** Notes what goes with a hidden value. Only its own items are learnt: a `client` holds half the heap. */
function forget(value: Value, pass: Pass, secrets: Secrets | undefined, depth = 0): void {
  const text = textOf(value)
  if (secrets && text !== undefined) (depth ? learn : learnCredential)(secrets, text)
  if (!isComposite(value)) return
  if (value.id !== undefined) pass.gone.add(value.id)
  for (const row of SECTIONS.flatMap((section) => value[section] ?? [])) {
    if ('gap' in row) continue
    forget(row.key, pass, undefined)
    forget(row.value, pass, depth ? undefined : secrets, depth + 1)
  }
}

function copyRows(rows: Row[], pass: Pass, isList: boolean): Row[] {
  return rows.map((row, index) => {
    if ('gap' in row) return row
    const before = rows[index - 1]
    // In `rawHeaders` and in a pair, a value's name is the item before it.
    const follows = isList && Number(row.key) % 2 === 1 && before && 'value' in before
    const hidden = pass.hides(follows ? before.value : row.key, row.value)
    return { ...row, key: copy(row.key, pass), value: hidden ? MASKED : copy(row.value, pass) }
  })
}

function copy(value: Value, pass: Pass): Value {
  if (typeof value === 'string') return pass.text(value)
  if (typeof value === 'number') return pass.text(String(value)) === String(value) ? value : MASKED
  if (typeof value !== 'object' || value === null) return value
  if (value.kind === 'ref') return pass.gone.has(value.id) ? MASKED : value
  if (!isComposite(value)) return { ...value, text: pass.text(value.text) }
  const copied = { ...value }
  if (value.summary) copied.summary = pass.text(value.summary)
  for (const section of SECTIONS) {
    const rows = value[section]
    if (rows) copied[section] = copyRows(rows, pass, value.kind === 'array' && (value.size ?? 1) % 2 === 0)
  }
  return copied
}

/**
 * What a dump's expression calls its value. A string may come from any part of it, as in `token.trim()`; an
 * object goes by the last name, so that `await api.listUsers()` and `cache[key]` stay readable.
 */
function nameOf({ name, snapshot }: Dump): string {
  if (!name || /^(["'])[^"']*\1$/.test(name)) return ''
  if (!isComposite(snapshot.root) && typeof snapshot.root !== 'number') return name
  const path = name.replace(/\[["']([^"']{1,100})["']\]/g, '.$1').replace(/\([^()]*\)|\[[^[\]]*\]/g, '')
  return /^[{[]/.test(name) ? '' : path.slice(path.lastIndexOf('.') + 1)
}

/** Masks a dump by its name and its keys. */
export function maskDump(dump: Dump, secrets: Secrets): Dump {
  const pass: Pass = {
    text: (text) => maskUnknown(text, secrets),
    gone: new Set(),
    hides(key, value) {
      const name = typeof key === 'number' ? undefined : textOf(key)
      const hidden = Boolean(name) && secrets.isSecretKey(name as string) && holdsData(value)
      if (hidden) forget(value, pass, secrets)
      return hidden
    },
  }
  const { root } = dump.snapshot
  let masked = pass.hides(nameOf(dump), root) ? MASKED : copy(root, pass)
  // A reference may come before the row that hides its target.
  if (pass.gone.size) masked = copy(masked, { text: (text) => text, hides: () => false, gone: pass.gone })
  return { ...dump, name: dump.name && maskText(dump.name, secrets), snapshot: { version: 1, root: masked } }
}

/** Hides known values in a dump. A short one is hidden where it is the whole value, as in `dump(input)`. */
export function scrubDump(dump: Dump, scrub: Scrub, { values }: Secrets): Dump {
  const hides = (_key: Value, value: Value): boolean =>
    typeof value === 'string' && value.length >= 4 && values.has(value)
  const { root } = dump.snapshot
  const masked = hides(null, root) ? MASKED : copy(root, { text: scrub, hides, gone: new Set() })
  return { ...dump, name: dump.name && scrub(dump.name), snapshot: { version: 1, root: masked } }
}
