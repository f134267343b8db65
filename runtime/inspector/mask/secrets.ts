import { unescape as percentDecode } from 'node:querystring'
import { escapeHtml } from '../../render/escape'

/** Stands in the place of a secret. It needs no escaping in JSON, a URL, a header or SQL. */
export const MASK = '********'

/** The masking of one request: values are hidden by their keys first, then wherever they turn up again. */
export interface Secrets {
  readonly isSecretKey: (key: string) => boolean
  readonly values: Set<string>
}

/** Hides the secrets' values in a text. */
export type Scrub = (text: string) => string

export interface Scrubbers {
  /** Hides only values that are unlikely to be there by chance, such as `hunter2`. */
  distinctive: Scrub
  /** Also hides those such as `alice`, where they stand as words. */
  words: Scrub
}

interface Needle {
  text: string
  wholeWord: boolean
}

/** Each is a pass over every text, so a body with thousands of secrets must not make as many. */
const MAX_NEEDLES = 300
/** A longer secret is found by its start, which also finds one that was cut. */
const PROBE_LENGTH = 48
const MIN_WORD_LENGTH = 3
const NO_SECRETS = new Set(['', 'true', 'false', 'null', 'undefined', MASK])
const WORD_CHARACTER = /[\p{L}\p{N}_]/u

export function learn({ values }: Secrets, value: string): void {
  if (!NO_SECRETS.has(value)) values.add(value)
}

export const decodeComponent = (text: string): string =>
  /[%+]/.test(text) ? percentDecode(text.replaceAll('+', ' ')) : text

/** Learns a value that may be percent-encoded. */
export function learnEncoded(secrets: Secrets, value: string): void {
  learn(secrets, value)
  if (!/[%+]/.test(value)) return
  learn(secrets, percentDecode(value))
  learn(secrets, decodeComponent(value))
}

const isDistinctive = (value: string): boolean =>
  value.length >= 12 || (value.length >= 6 && /[^\p{L} ]/u.test(value))

/** The value as JSON, SQL, a URL and HTML would write it. */
function spellings(value: string): string[] {
  if (/^[\w.-]*$/.test(value)) return [value]
  return [
    value,
    JSON.stringify(value).slice(1, -1),
    value.replaceAll("'", "''"),
    value.replace(/['\\]/g, '$&$&'),
    JSON.stringify(value).slice(1, -1).replaceAll("'", "\\'"),
    encodeURIComponent(value.toWellFormed()),
    String(new URLSearchParams({ '': value })).slice(1),
    escapeHtml(value),
  ]
}

function* sightings(text: string, needle: Needle): Generator<[number, number]> {
  const probe = needle.text.slice(0, PROBE_LENGTH)
  for (let start = text.indexOf(probe); start >= 0; ) {
    let end = start + probe.length
    while (end - start < needle.text.length && text[end] === needle.text[end - start]) end++
    const inWord = needle.wholeWord && WORD_CHARACTER.test((text[start - 1] ?? '') + (text[end] ?? ''))
    if (!inWord) yield [start, end]
    start = text.indexOf(probe, inWord ? start + 1 : end)
  }
}

/** All are found before any is replaced, so that secrets which overlap leave no part of each other. */
function scrub(text: string, needles: Needle[]): string {
  let hidden: Uint8Array | undefined
  for (const needle of needles) {
    if (needle.text.length <= PROBE_LENGTH && !text.includes(needle.text)) continue
    for (const [start, end] of sightings(text, needle)) {
      hidden ??= new Uint8Array(text.length + 1)
      hidden.fill(1, start, end)
    }
  }
  if (!hidden) return text
  let result = ''
  let end = 0
  for (let start = hidden.indexOf(1); start >= 0; start = hidden.indexOf(1, end)) {
    result += text.slice(end, start) + MASK
    end = hidden.indexOf(0, start)
  }
  return result + text.slice(end)
}

/** `token` is hidden wherever it stands, however plain a word it is. */
export function scrubbers({ values }: Secrets, token: string | undefined): Scrubbers {
  const distinctive: Needle[] = []
  const words: Needle[] = []
  for (const value of token ? [token, ...values] : values) {
    if (words.length >= MAX_NEEDLES) break
    if (value.length < MIN_WORD_LENGTH) continue
    const rare = isDistinctive(value)
    for (const text of new Set(spellings(value))) {
      const needle = { text, wholeWord: !rare || /^\d{1,20}$/.test(value) }
      words.push(needle)
      if (rare || value === token) distinctive.push(needle)
    }
  }
  return { distinctive: (text) => scrub(text, distinctive), words: (text) => scrub(text, words) }
}
