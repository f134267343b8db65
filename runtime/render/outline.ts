// Which parts of a snapshot the page shows, and which of them start open.
import type { Composite, Row, Value } from '../dump/model'
import { isComposite } from './composites'
import type { PageOptions } from './options'

const AUTO_OPEN_ROWS = 80

export const isShown = (row: Row, { showPrivate }: Required<PageOptions>): boolean =>
  showPrivate || 'gap' in row || !row.flags?.includes('private')

export function openLevels(root: Value, { openDepth }: Required<PageOptions>): number {
  if (openDepth !== 'auto') return openDepth
  const rowsOf = (value: Value): Row[] => (isComposite(value) && value.rows) || []
  const count = rowsOf(root).reduce((sum, row) => sum + 1 + ('gap' in row ? 0 : rowsOf(row.value).length), 0)
  return count <= AUTO_OPEN_ROWS ? 2 : 1
}

/** The repeated objects, by id, that a snapshot spells out only below rows that the options hide. */
export function unlistedComposites(root: Value, options: Required<PageOptions>): Map<number, Composite> {
  const found = new Map<number, Composite>()
  if (options.showPrivate && options.showMethods) return found
  const pending: [Value, boolean][] = [[root, false]]
  const add = (rows: Row[] | undefined, hidden: boolean): void => {
    for (const row of rows ?? []) {
      if (!('gap' in row)) pending.push([row.key, hidden], [row.value, hidden || !isShown(row, options)])
    }
  }
  for (const [value, hidden] of pending) {
    if (!isComposite(value)) continue
    if (hidden && value.id !== undefined) found.set(value.id, value)
    add(value.rows, hidden)
    add(value.internals, hidden)
    add(value.methods, hidden || !options.showMethods)
  }
  return found
}
