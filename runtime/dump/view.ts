import type { Composite, Flag, Gap } from './model'
import type { CaptureOptions } from './options'
import type { Shape } from './shape'

/** A row before it is captured: its value is still live. */
export interface Field {
  key: unknown
  value?: unknown
  flags?: Flag[]
  /** Our words in the place of the value. */
  note?: string
  /** `value` is only the start of a string this long. */
  fullLength?: number
}

/** Rows that are read on demand, since there may be millions. */
export interface List {
  length: number
  /** At most `limit` rows from the positions `start` to `end`. A run of holes is one row. */
  read(start: number, end: number, limit: number): (Field | Gap)[]
}

/** How one object is shown. */
export interface View extends Pick<Composite, 'kind' | 'size' | 'summary'> {
  /** Default: the name of its class. */
  type?: string
  items?: List
  attributes?: List
  methods?: () => List
  internals?: () => List
}

/** What lasts for one capture. */
export interface Reading {
  options: Required<CaptureOptions>
  /** Present when secrets are masked. */
  isSecret?: (key: string) => boolean
  shapes: Map<object | null, Shape>
}

/** An object on its way to a view. `value` is never a proxy. */
export interface Subject {
  value: object
  shape: Shape
  reading: Reading
}

/** The view of an object of the kind that this caster knows, and nothing for any other. */
export type Caster = (subject: Subject) => View | undefined

export function listBy(length: number, fieldAt: (index: number) => Field): List {
  return {
    length,
    read(start, end, limit) {
      const fields: Field[] = []
      for (let index = start; index < end && fields.length < limit; index++) fields.push(fieldAt(index))
      return fields
    },
  }
}

export const listOf = (fields: Field[]): List => listBy(fields.length, (index) => fields[index] as Field)

export const lazyList = (list: () => List): List => ({
  get length() {
    return list().length
  },
  read: (...span) => list().read(...span),
})

/** The rows that a caster made up, without those that are undefined. */
export const fieldsOf = (record: Record<string, unknown>, flags?: Flag[]): Field[] =>
  Object.entries(record).flatMap(([key, value]) => (value === undefined ? [] : [{ key, value, flags }]))

/** One list after another. Neither may have holes. */
export function joined(first: List, second: List): List {
  if (!second.length) return first
  return {
    length: first.length + second.length,
    read(start, end, limit) {
      const head = first.read(start, Math.min(end, first.length), limit)
      const from = Math.max(0, start - first.length)
      return head.concat(second.read(from, end - first.length, limit - head.length))
    },
  }
}
