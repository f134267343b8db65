import { reveal } from './folding'
import { lineOf, originalOf, type Row } from './rows'

export function focusRow(row: Row | undefined): void {
  if (!row) return
  const line = lineOf(row)
  if (line.tabIndex < 0) line.tabIndex = -1
  line.focus({ preventScroll: true })
  line.scrollIntoView({ block: 'nearest' })
}

/** From a repeat, goes to where the object is spelled out. */
export function followReference(row: Row): void {
  const original = row.dataset.ref ? originalOf(row) : undefined
  if (!original) return
  reveal(original)
  focusRow(original)
}
