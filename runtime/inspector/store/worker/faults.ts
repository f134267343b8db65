/** `busy` passes by itself in moments. `data` would meet the same rows again. `down` needs time or a person. */
export type Fault = 'busy' | 'data' | 'down'

const CORRUPT = 'The file is left as it is; move it away to start a new store'
const NO_ACCESS = 'This user must be able to write the file and its folder'

/** By SQLite's primary result code. */
const sqliteFaults: Record<number, { fault?: Fault; advice?: string }> = {
  5: { fault: 'busy' },
  6: { fault: 'busy' },
  8: { advice: NO_ACCESS },
  10: { advice: 'The disk may be full' },
  11: { advice: `It is corrupt. ${CORRUPT}` },
  14: { advice: NO_ACCESS },
  15: { fault: 'busy' },
  18: { fault: 'data' },
  19: { fault: 'data' },
  26: { advice: `It is corrupt, or no SQLite file. ${CORRUPT}` },
}

/** By SQLSTATE. A unique violation may be our own earlier try, committed meanwhile; the next try sees that. */
const postgresFaults: [RegExp, Fault][] = [
  [/^(40001|40P01|55P03)$/, 'busy'],
  [/^(22|23|54)...$/, 'data'],
]

interface DriverError extends Error {
  code?: string
  /** node:sqlite's name for the result code; `rawCode` is libsql's. */
  errcode?: number
  rawCode?: number
  errors?: Error[]
}

const sqliteFault = ({ errcode, rawCode }: DriverError) => sqliteFaults[(errcode ?? rawCode ?? 0) & 0xff]

export function faultOf(error: unknown): Fault {
  const code = String((error as DriverError).code)
  return (
    sqliteFault(error as DriverError)?.fault ??
    postgresFaults.find(([test]) => test.test(code))?.[1] ??
    'down'
  )
}

export function explain(thrown: unknown): string {
  const error = thrown as DriverError
  // A host with two addresses fails with an AggregateError, whose own message is empty.
  const message = error.message || error.errors?.[0]?.message || String(error)
  const advice = sqliteFault(error)?.advice
  return advice ? `${message}. ${advice}.` : message
}
