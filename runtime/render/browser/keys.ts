import type { Copier } from './copy'
import { focusRow, followReference } from './focus'
import { openToLevel, setAll, stepLevel } from './folding'
import { childrenOf, nodeOf, parentOf, type Row, rootRows, rowAt, visibleRows } from './rows'
import type { Search } from './search'

export interface Controls {
  dumps: HTMLElement
  toolbar: HTMLElement
  search: Search
  copy: Copier
}

function move(dumps: HTMLElement, index: (rows: Row[]) => number): void {
  const rows = visibleRows(rootRows(dumps))
  focusRow(rows[index(rows)])
}

const ROW_KEYS: Record<string, (row: Row, controls: Controls) => unknown> = {
  ArrowDown: (row, { dumps }) => move(dumps, (rows) => rows.indexOf(row) + 1),
  ArrowUp: (row, { dumps }) => move(dumps, (rows) => rows.indexOf(row) - 1),
  Home: (_, { dumps }) => move(dumps, () => 0),
  End: (_, { dumps }) => move(dumps, (rows) => rows.length - 1),
  ArrowRight(row) {
    const node = nodeOf(row)
    if (node && !node.open) node.open = true
    else focusRow(childrenOf(row)[0])
  },
  ArrowLeft(row) {
    const node = nodeOf(row)
    if (node?.open) node.open = false
    else focusRow(parentOf(row))
  },
  Enter: (row) => nodeOf(row)?.toggleAttribute('open') ?? followReference(row),
  '*': (row) => setAll(row, row.querySelector('details:not([open])') !== null),
  c: (row, { copy }) => copy('value', row),
  p: (row, { copy }) => copy('path', row),
}

const TREE_KEYS: Record<string, (controls: Controls) => void> = {
  '/'({ toolbar, search }) {
    toolbar.hidden = false
    search.focus()
  },
  n: ({ search }) => search.step(1),
  N: ({ search }) => search.step(-1),
  e: ({ dumps }) => setAll(dumps, true),
  0: ({ dumps }) => setAll(dumps, false),
  '+': ({ dumps }) => stepLevel(dumps, true),
  '=': ({ dumps }) => stepLevel(dumps, true),
  '-': ({ dumps }) => stepLevel(dumps, false),
  ...Object.fromEntries(
    [1, 2, 3, 4, 5, 6, 7, 8, 9].map((depth) => [depth, ({ dumps }: Controls) => openToLevel(dumps, depth)]),
  ),
}

/** Closing a node over the focus would send the next key to the top of the page. */
function keepFocus(row: Row): void {
  let shown = row
  for (let above = parentOf(row); above; above = parentOf(above)) if (!nodeOf(above)?.open) shown = above
  if (shown !== row) focusRow(shown)
}

export function handleKey(event: KeyboardEvent, controls: Controls): void {
  const { key, target } = event
  // A host page's shortcuts see only our outer element, and could not tell that this is typing.
  const isTyping = target instanceof HTMLInputElement
  if (isTyping) event.stopPropagation()
  if (isTyping || event.ctrlKey || event.metaKey || event.altKey) return
  const row = rowAt(target)
  const [onRow, onTree] = [ROW_KEYS[key], TREE_KEYS[key]]
  if (row && onRow) onRow(row, controls)
  else if (onTree) onTree(controls)
  else return
  if (row && onTree && key !== '/') keepFocus(row)
  event.preventDefault()
  event.stopPropagation()
}
