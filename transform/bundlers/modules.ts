// Which of a bundler's modules we rewrite, and when.
import { isAbsolute, normalize } from 'node:path'
import { SCRIPT_FILE } from '../syntax/declared-format'

/** Languages that hold calls, but that only their own plugin can turn into something we can parse. */
const COMPILED = /\.(?:vue|svelte|astro|marko|mdx|coffee|civet|html)$/
const NO_SCRIPT_PART = /[?&](?:type=(?:style|custom)|inline-css|style-attr)\b|\.css$/

/** `source`: before any other plugin, for the text as written. `compiled`: after them, through their map. */
export type Stage = 'source' | 'compiled'

export const withoutQuery = (id: string): string => id.replace(/\?.*$/s, '')

/** The file behind a module's id. */
export const fileOf = (id: string): string => normalize(withoutQuery(id))

/** Undefined for a virtual module, a style sheet or an asset. */
export function stageOf(id: string): Stage | undefined {
  const file = fileOf(id)
  if (id.includes('\0') || !isAbsolute(file) || NO_SCRIPT_PART.test(id)) return undefined
  if (SCRIPT_FILE.test(file)) return 'source'
  return COMPILED.test(file) ? 'compiled' : undefined
}
