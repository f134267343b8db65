// No rule of these reaches outside our markup, so that any page of ours can import them.
import './dumps.css'
import './tree.css'
import './cells.css'
import './controls.css'
import { createCopier } from './copy'
import { sizeBlocks } from './folding'
import { handleKey } from './keys'
import { addLabel, UNLABELLED } from './labels'
import { followAttention, handleClick } from './pointer'
import { addPreview } from './previews'
import { lineOf, rootRows } from './rows'
import { createSearch } from './search'
import { createToolbar } from './toolbar'

const BATCH = 500
const mounted = new WeakSet<Element>()

/** A huge page answers between the batches. */
function inBatches<Item>(items: Item[], work: (item: Item) => void, from = 0): void {
  items.slice(from, from + BATCH).forEach(work)
  if (from + BATCH < items.length) setTimeout(inBatches, 0, items, work, from + BATCH)
}

function mount(dumps: HTMLElement, keysFrom: GlobalEventHandlers = dumps): void {
  const roots = rootRows(dumps)
  if (mounted.has(dumps) || roots.length === 0) return
  mounted.add(dumps)
  const search = createSearch(dumps)
  const controls = { dumps, search, toolbar: createToolbar(dumps, search), copy: createCopier(dumps) }
  dumps.prepend(controls.toolbar)
  for (const row of roots) lineOf(row).tabIndex = 0
  inBatches([...dumps.querySelectorAll<HTMLElement>('.tree summary')], (summary) => {
    addPreview(summary)
    // One tab stop a dump; the arrows do the rest.
    if (!summary.hasAttribute('tabindex')) summary.tabIndex = -1
  })
  inBatches([...dumps.querySelectorAll(UNLABELLED)], addLabel)
  sizeBlocks(dumps)
  followAttention(dumps, controls.copy)
  dumps.addEventListener('click', handleClick)
  // Shift-click folds a level, and must not also stretch the selection.
  dumps.addEventListener('mousedown', (event) => {
    if (event.shiftKey && (event.target as Element).closest('summary')) event.preventDefault()
  })
  keysFrom.addEventListener('keydown', (event) => handleKey(event, controls))
}

/**
 * Brings to life each output of `renderDumps` below `root`. Mounting twice does nothing, and there is nothing
 * to undo: the listeners go with the elements. Keys act while the focus is in the dumps, or in `keysFrom`.
 * The page must also import theme.css.
 */
export function mountDumps(root: ParentNode, keysFrom?: GlobalEventHandlers): void {
  for (const dumps of root.querySelectorAll<HTMLElement>('.dumps')) mount(dumps, keysFrom)
}
