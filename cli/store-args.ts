// What `ui`, `gc` and `clear` share. No message here repeats an argument, which may be a URL with a password.
import { parseArgs } from 'node:util'
import { openExistingStore, type Store } from '../runtime/inspector/store/index'
import { locate } from '../runtime/inspector/store/location'
import { storeDefaults } from '../runtime/inspector/store/options'
import { terminalText } from '../runtime/render/terminal-text'
import { UsageError } from './usage-error'

export const storeUsage = `  --store STORE       A SQLite file or a postgres:// URL (default: ${storeDefaults.store})`

/** Reads the store, given as `--store` or on its own, and the command's other flags, which all take a value. */
export function parseStoreArgs<Flag extends string>(args: string[], ...flags: Flag[]) {
  const options = Object.fromEntries(['store', ...flags].map((name) => [name, { type: 'string' } as const]))
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true })
  const named = values.store === undefined ? positionals : [values.store, ...positionals]
  const [given = storeDefaults.store] = named
  if (named.length > 1 || given === '') throw new UsageError('name one store.')
  return { given, flags: values as Partial<Record<Flag, string>> }
}

export function wholeNumber(
  flag: string,
  text: string | undefined,
  max = Number.MAX_SAFE_INTEGER,
): number | undefined {
  if (text === undefined) return undefined
  if (/^\d+$/.test(text) && Number(text) <= max) return Number(text)
  throw new UsageError(
    `--${flag} must be a whole number${max === Number.MAX_SAFE_INTEGER ? '' : ` up to ${max}`}.`,
  )
}

/** The store, and its name as it may be printed. */
export const openGiven = (given: string): { store: Store; label: string } => ({
  store: openExistingStore(given),
  label: terminalText(locate(given).label),
})

export const requests = (count: number): string =>
  `${count.toLocaleString('en-US')} request${count === 1 ? '' : 's'}`
