import { type Batch, type Entry, Flag } from '../protocol'
import type { Param } from './database'

/** Text in a list is cut here; the record itself is kept whole. */
const MAX_TEXT = 2000
const MAX_NUMBER = 2 ** 50

export const requestColumns = {
  numbers: ['started_at', 'duration_us', 'query_count', 'query_us', 'dump_count', 'flags', 'status'],
  texts: ['method', 'route', 'path', 'search', 'id'],
}

export const blockColumns = {
  numbers: ['ordinal', 'started_at', 'duration_us', 'query_count', 'query_us', 'flags', 'line'],
  texts: ['name', 'file', 'search'],
}

/** Batches, ready to insert. Each row starts with its request's place among these, counted from 1. */
export interface Rows {
  requests: Param[][]
  blocks: Param[][]
  /** Where each request's text lies in `bytes`, counted from 1 as in SQL. */
  documents: [place: number, start: number, length: number][]
  bytes: Buffer
  /** The start and id of the last request. Clean-up takes it last, so it tells whether these were stored. */
  lastKey: [startedAt: number, id: string]
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what a column must not hold
const UNFIT = /[\0-\x1f]/g
const NOT_PLAIN = /[^ -~]/

/**
 * Text as a column holds it. PostgreSQL refuses NUL, libsql cuts at it, and neither takes half a surrogate
 * pair. Control characters become their pictures (␀), which also leaves the summary a separator.
 */
export const columnText = (text: string): string =>
  text.length <= MAX_TEXT && !NOT_PLAIN.test(text)
    ? text
    : text
        .slice(0, MAX_TEXT)
        .toWellFormed()
        .replace(UNFIT, (character) => String.fromCharCode(0x2400 + character.charCodeAt(0)))

function decoded(text: string): string {
  try {
    return text.includes('%') ? decodeURIComponent(text) : text
  } catch {
    return text
  }
}

/** Text as it is searched: percent-decoded and in lower case, whatever the database's locale. */
export const searchText = (text: string): string =>
  columnText(decoded(text).replaceAll('+', ' ').toLowerCase())

export const whole = (value: number): number =>
  Math.max(-MAX_NUMBER, Math.min(MAX_NUMBER, Math.round(value) || 0))
export const micros = (ms: number): number => whole(ms * 1000)

const orNull = <Value>(value: Value | null, convert: (value: Value) => Param): Param =>
  value === null ? null : convert(value)

function queryStringOf(url: string): string {
  const start = url.indexOf('?')
  return start < 0 ? '' : url.slice(start)
}

const entriesOf = ({ entries }: Batch): Entry[] =>
  typeof entries === 'string' ? JSON.parse(entries) : entries

export function toRows(batches: Batch[]): Rows {
  const parts = batches.map(({ documents }) => documents)
  const [only] = parts
  const bytes = only && parts.length === 1 ? Buffer.from(only.buffer, 0, only.length) : Buffer.concat(parts)
  const rows: Rows = { requests: [], blocks: [], documents: [], bytes, lastKey: [0, ''] }
  let start = 1
  for (const entry of batches.flatMap(entriesOf)) {
    const [length, id, at, method, path, url, route, status, ms, queries, queryMs, dumps, flags, blocks] =
      entry
    const place = rows.requests.length + 1
    rows.lastKey = [whole(at), columnText(id)]
    rows.documents.push([place, start, length])
    start += length
    rows.requests.push([
      place,
      whole(at),
      micros(ms),
      whole(queries),
      micros(queryMs),
      whole(dumps),
      flags,
      orNull(status, whole),
      columnText(method),
      orNull(route, columnText),
      columnText(path),
      searchText(`${path}${queryStringOf(url)} ${route === path ? '' : (route ?? '')}`),
      rows.lastKey[1],
    ])
    for (const [index, [name, file, line, blockMs, blockQueries, blockQueryMs, failed]] of blocks.entries()) {
      rows.blocks.push([
        place,
        index,
        whole(at),
        micros(blockMs),
        whole(blockQueries),
        micros(blockQueryMs),
        failed ? Flag.failed : 0,
        orNull(line, whole),
        columnText(String(name)),
        orNull(file, columnText),
        searchText(`${name} ${file ?? ''}`),
      ])
    }
  }
  return rows
}
