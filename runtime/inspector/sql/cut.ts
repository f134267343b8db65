const MARK = /… \[\d+ more (?:characters|bytes|items)\]/

export const cutMark = (count: number, unit: 'characters' | 'bytes' | 'items'): string =>
  `… [${count} more ${unit}]`

export const hasCutMark = (text: string): boolean => MARK.test(text)

/** At most `max` characters and a mark. A lone surrogate, which no UTF-8 store takes, becomes U+FFFD. */
export function cutText(text: string, max: number): string {
  if (text.length <= max) return text.toWellFormed()
  // Through a buffer, because a slice would keep the whole of a huge string alive.
  return Buffer.from(text.slice(0, max)).toString() + cutMark(text.length - max, 'characters')
}
