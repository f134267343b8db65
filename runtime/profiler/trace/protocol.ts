// What instrumented code and the runtime agree on. Built bundles hold these values, so they never change.

/**
 * The global that a traced function tests: a `Tracer` while a profiled request holds the thread, else null.
 * A global needs no import, so the function still runs when it is sent elsewhere as text, or is called
 * through a circular import before its module has run.
 */
export const TRACE_GLOBAL = '__dumpdie_trace'

/** What a function tells its `Call`. With no step, it has ended. */
export const steps = {
  await: 1,
  resume: 2,
  yield: 3,
  /** `for await` is about to begin on the value. */
  iterate: 4,
  /** `yield*` is about to begin on the value. */
  delegate: 5,
} as const

/** One call of a function. It hands back `value`, so that it can stand around an operand. */
export type Call = (value?: unknown, step?: number) => unknown

export type Tracer = (site: string) => Call

export type FunctionSort = 'plain' | 'async' | 'generator' | 'asyncGenerator'

export interface Site {
  name: string
  /** Absolute, or relative to the build's root. */
  file: string
  line: number
  column: number
  sort: FunctionSort
}

/** A string, since a constant costs a call nothing. */
export const writeSite = ({ name, file, line, column, sort }: Site): string =>
  [sort, line, column, encodeURIComponent(name.toWellFormed()), file].join(' ')

export function readSite(text: string): Site {
  const [sort, line, column, name = '', ...file] = text.split(' ')
  return {
    name: decodeURIComponent(name),
    file: file.join(' '),
    line: Number(line),
    column: Number(column),
    sort: sort as FunctionSort,
  }
}
