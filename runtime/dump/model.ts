// Snapshots are stored by the inspector: a change to these types needs a new `version` and a migration.

export interface Snapshot {
  version: 1
  root: Value
}

/** No snapshot nests deeper, whatever `maxDepth` says, so that code which reads one may recurse. */
export const DEEPEST = 200

/** The `type` of what `Object.create(null)` makes. */
export const NO_PROTOTYPE = 'Object (null prototype)'

/** Booleans, null, whole strings and numbers that JSON can carry stand for themselves. */
export type Value = string | number | boolean | null | Scalar | CutString | Note | Reference | Composite

/** A primitive that JSON cannot carry: `undefined`, `-0`, `NaN`, `10n`, `Symbol(a)`. */
export interface Scalar {
  kind: 'undefined' | 'number' | 'bigint' | 'symbol'
  text: string
}

/** The start of a string of `length` code units. */
export interface CutString {
  kind: 'string'
  text: string
  length: number
}

/** Our words in the place of a value: `getter`, `masked`, `threw TypeError: ...`. */
export interface Note {
  kind: 'note'
  text: string
}

/** A second sight of the composite with this `id`. */
export interface Reference {
  kind: 'ref'
  id: number
  type: string
  /** The composite is an ancestor of this row. */
  circular?: true
}

export interface Composite {
  /** `array` covers typed arrays; `value` is shown by its `summary`, as a Date or a RegExp is. */
  kind: 'object' | 'array' | 'map' | 'set' | 'function' | 'error' | 'value'
  /** The class name: `Object`, `User`, `Uint8Array`. */
  type: string
  /** Present when a reference points here; unique in one snapshot. */
  id?: number
  /** The number of items, or of attributes in a plain object, shown or not. */
  size?: number
  /** One line beside the type: a signature, an ISO date, a promise's state. */
  summary?: string
  /** Items, then attributes. */
  rows?: Row[]
  methods?: Row[]
  /** Rows that a caster folds away; they start closed. */
  internals?: Row[]
  /** A limit was reached before this value was read; `size` says how much it holds. */
  cut?: 'maxDepth' | 'maxValues'
}

export type Row = Member | Gap

export interface Member {
  /** An index, a property name (`#secret`, `Symbol(a)`), or under the `entry` flag a Map's key. */
  key: Value
  value: Value
  flags?: Flag[]
}

/** `virtual` marks a row that a caster made, which no property path leads to. */
export type Flag = 'private' | 'static' | 'inherited' | 'hidden' | 'symbol' | 'getter' | 'entry' | 'virtual'

/** Rows that are not shown: "18 before", "63 more", "3 empty". */
export interface Gap {
  gap: 'before' | 'more' | 'empty'
  count: number
}

/** One argument of one `dump` or `dd` call. */
export interface Dump {
  /** The argument as written; null with no transform. */
  name: string | null
  /** Relative to the project, with `/`; null where even the stack does not tell. */
  file: string | null
  line: number | null
  column: number | null
  snapshot: Snapshot
}
