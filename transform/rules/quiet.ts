// Most of a file with a call in it is functions that have nothing to do with us. Not reading them is the win.
import type { Range } from '../syntax/tree'

/** Our names, and the words that tell one module format from the other. */
const TELLING = /\b(?:dump(?:die)?|dd|require|module|exports|import|__(?:dir|file)name)\b/g

/** Gives a test of whether any of `positions`, which are sorted, lies in a range. */
export function touching(positions: number[]): (range: Range) => boolean {
  return ({ start, end }) => {
    let [low, high] = [0, positions.length]
    while (low < high) {
      const middle = (low + high) >> 1
      if ((positions[middle] as number) < start) low = middle + 1
      else high = middle
    }
    return (positions[low] ?? Infinity) < end
  }
}

/** Gives a test of whether a stretch of a file is free of those words. */
export function quietIn(code: string): (range: Range) => boolean {
  const tells = touching(Array.from(code.matchAll(TELLING), ({ index }) => index))
  // Babel can be given a tree with no text, or with nodes that another plugin made.
  return (range) => range.end <= code.length && !tells(range)
}
