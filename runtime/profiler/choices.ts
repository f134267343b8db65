import { nearest } from '../options/rules'
import { type BackendName, backendNames, type Clock, clocks } from './model'
import type { Selection } from './rows'

/** What a query or a command line can choose beside the view. */
export interface Choices extends Omit<Selection, 'sort'> {
  clock?: Clock
  backend?: BackendName
  countCalls?: boolean
}

/** A value that cannot be used. The message names the parameter or flag. */
export class BadChoice extends Error {}

interface Reader<Value> {
  expects: string
  read(text: string): Value | undefined
  words?: readonly string[]
}

const MAX_PATTERN = 500

export const word = <Word extends string>(words: readonly Word[]): Reader<Word> => ({
  expects: `one of ${words.join(', ')}`,
  read: (text) => words.find((each) => each === text),
  words,
})

const readers: { [Key in keyof Choices]-?: Reader<Choices[Key]> } = {
  pattern: {
    expects: `a regular expression of at most ${MAX_PATTERN} characters`,
    read: (text) => (text.length > MAX_PATTERN ? undefined : new RegExp(text)),
  },
  fraction: {
    expects: 'a number above 0 and at most 1',
    read: (text) => (Number(text) > 0 && Number(text) <= 1 ? Number(text) : undefined),
  },
  maxCalls: {
    expects: 'a whole number of at least 1',
    read: (text) => (/^\d+$/.test(text) && Number(text) > 0 ? Number(text) : undefined),
  },
  clock: word(clocks),
  backend: word(backendNames),
  countCalls: {
    expects: 'true or false',
    read: (text) => (text === 'true' || text === 'false' ? text === 'true' : undefined),
  },
}

export function readValue<Value>(name: string, text: string, { expects, read, words }: Reader<Value>): Value {
  const shown = text.slice(0, 60)
  let hint = words ? ` Did you mean "${nearest(shown, words)}"?` : ''
  try {
    const value = read(text)
    if (value !== undefined) return value
  } catch (error) {
    hint = ` ${(error as Error).message.split(': ').at(-1)}.`
  }
  throw new BadChoice(`"${name}" must be ${expects}, not ${JSON.stringify(shown)}.${hint}`)
}

/** `names` says what each choice is called here, and `given` finds the text for such a name. */
export function readChoices(
  names: Record<keyof Choices, string>,
  given: (name: string) => string | undefined,
): Choices {
  const entries = Object.entries(readers).flatMap(([key, reader]) => {
    const name = names[key as keyof Choices]
    const text = given(name)
    return text === undefined ? [] : [[key, readValue<unknown>(name, text, reader)]]
  })
  return Object.fromEntries(entries)
}
