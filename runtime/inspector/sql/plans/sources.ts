import { createHash } from 'node:crypto'
import { shared } from '../../../shared'
import type { Source } from '../raw-query'

const MAX_SOURCES = 500
const sources = shared('sql.sources', () => new Map<string, Source>())
const names = new WeakMap<Source, string>()

/** Remembers how to reach a database, in memory only, and gives a name for it that holds over restarts. */
export function keepSource(driver: string, source: Source): string {
  let name = names.get(source)
  if (!name) {
    const hash = createHash('sha256').update(`${source.address}\n${source.setup}`).digest('hex')
    name = `${driver}:${hash.slice(0, 12)}`
    names.set(source, name)
  }
  // The latest has the newest password, or the handle that is still open.
  sources.set(name, source)
  if (sources.size > MAX_SOURCES) sources.delete(sources.keys().next().value as string)
  return name
}

export const findSource = (name: string): Source | undefined => sources.get(name)
