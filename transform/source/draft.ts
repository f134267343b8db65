import type { Comment } from '@babel/types'
import type MagicString from 'magic-string'
import { type Range, rangeOf, type Tree } from '../syntax/tree'
import type { Piece } from './print'

/** A file's text while it is being edited. */
export interface Draft {
  tree: Tree
  text: MagicString
  comments: Range[]
  /** A build keeps each line on its number. A fix of the user's file closes the gaps. */
  keepsLines: boolean
}

const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/g
const NAME_PART = /[\p{ID_Continue}$]/u

export const lineBreaksIn = (text: string): string => text.match(LINE_BREAK)?.join('') ?? ''

export function openDraft(tree: Tree, comments: Comment[], keepsLines: boolean): Draft {
  const Text = require('magic-string') as typeof MagicString
  return { tree, text: new Text(tree.code), comments: comments as Range[], keepsLines }
}

/** What outlives a stretch of replaced text: its comments, and in a build its line breaks. */
function remainsOf({ tree: { code }, comments, keepsLines }: Draft, { start, end }: Range): string {
  const breaks = (text: string): string =>
    keepsLines ? lineBreaksIn(text) + (/[\n\r]([ \t]*)$/.exec(text)?.[1] ?? '') : ''
  let [remains, at] = ['', start]
  for (const comment of comments) {
    if (comment.start < start || comment.end > end) continue
    remains += `${breaks(code.slice(at, comment.start))} ${code.slice(comment.start, comment.end)}`
    at = comment.end
    if (!keepsLines)
      remains += code[comment.start + 1] === '*' ? ' ' : /^\r?\n?[ \t]*/.exec(code.slice(at, end))?.[0]
  }
  return remains + breaks(code.slice(at, end))
}

/** Rewrites a range, leaving the kept pieces where they are. Edit outer ranges before inner ones. */
export function rewrite(draft: Draft, { start, end }: Range, pieces: Piece[]): void {
  const { text, tree } = draft
  // `return(dump)(x)` and `dump(x)in y` have no space to spare.
  const space = (at: number): string => (pieces.length && NAME_PART.test(tree.code[at] ?? '') ? ' ' : '')
  // Before a regular expression, `/` would open a comment and `<` a closing tag.
  const first = pieces.find((piece) => piece !== '')
  const fuses =
    typeof first === 'object' && /^[/<]\/$/.test(`${tree.code[start - 1]}${tree.code[rangeOf(first).start]}`)
  let [written, at] = [fuses ? ' ' : space(start - 1), start]
  for (const piece of pieces) {
    if (typeof piece === 'string') written += piece
    else {
      const gap = { start: at, end: rangeOf(piece).start }
      if (gap.start < gap.end) text.update(gap.start, gap.end, written + remainsOf(draft, gap))
      else text.appendRight(at, written)
      written = ''
      at = rangeOf(piece).end
    }
  }
  const remains = remainsOf(draft, { start: at, end })
  // After a kept piece the remains go inside our brackets. With none, a break must not come first: `return`.
  const last = (at === start ? brokenInside(written, remains) : remains + written) + space(end)
  if (at < end) text.update(at, end, last)
  else text.prependLeft(end, last)
}

/** Nor may a break come last, before `as` or `=>`, so it goes inside the last bracket, if need be a new one. */
function brokenInside(written: string, remains: string): string {
  if (!written.trim() || !lineBreaksIn(remains)) return written + remains
  return /[)\]}]$/.test(written)
    ? written.slice(0, -1) + remains + written.slice(-1)
    : `(${written}${remains})`
}
