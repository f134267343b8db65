import MagicString from 'magic-string'
import type { RawMap } from '../source-maps'
import type { Range, Tree } from '../syntax/tree'

/** Text to put around a range. It has no line break, so each line keeps its number. */
export interface Wrap extends Range {
  open: string
  close: string
}

export const around = ({ start, end }: Range, open: string, close = ''): Wrap => ({ start, end, open, close })

/** What lies between a block's braces. */
export const inside = ({ start, end }: Range): Range => ({ start: start + 1, end: end - 1 })

/** Of two wraps around the same range, the earlier in the list is the outer. */
export function applyWraps({ code, filename }: Tree, wraps: Wrap[]): { code: string; map: RawMap } {
  const text = new MagicString(code)
  for (const { start, end, open, close } of wraps.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    if (start === end) text.appendRight(start, open + close)
    else text.appendRight(start, open).prependLeft(end, close)
  }
  const map = text.generateMap({ hires: 'boundary', includeContent: true })
  map.sources = [filename]
  return { code: text.toString(), map }
}
