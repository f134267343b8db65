import type { Composite, Value } from '../dump/model'

export const isComposite = (value: Value): value is Composite =>
  typeof value === 'object' && value !== null && 'type' in value && value.kind !== 'ref'

/** The composites below `root` that a reference points to, by id. */
export function referents(root: Value, found = new Map<number, Composite>()): Map<number, Composite> {
  if (!isComposite(root)) return found
  if (root.id !== undefined) found.set(root.id, root)
  for (const rows of [root.rows, root.methods, root.internals]) {
    for (const row of rows ?? []) {
      if ('gap' in row) continue
      referents(row.key, found)
      referents(row.value, found)
    }
  }
  return found
}

/** A collection's rows are its items, then its attributes. This is how many of them are items. */
export function itemRowCount({ kind, rows = [], size = 0 }: Composite): number {
  if (kind !== 'array' && kind !== 'map' && kind !== 'set') return 0
  let count = 0
  for (let covered = 0; covered < size && count < rows.length; count++) {
    const row = rows[count]
    covered += row && 'gap' in row ? row.count : 1
  }
  return count
}

/** A value whose summary says it all, as a URL's does: its rows are only its parts. */
export const readsAsLine = ({ kind, rows = [] }: Composite): boolean =>
  kind === 'value' && rows.every((row) => 'gap' in row || row.flags?.includes('getter'))
