import { childrenOf, isSection, listsOf, nodeOf, parentOf, type Row, rootRows, rowsIn } from './rows'

/** As `--row` in tree.css. */
const ROW_PX = 22

/** Gives each block that is not laid out the height of its rows, so that the scroll bar tells the truth. */
function measure(list: HTMLElement): number {
  let count = 0
  for (const row of rowsIn(list)) {
    count++
    if (nodeOf(row)?.open) for (const inner of listsOf(row)) count += measure(inner)
  }
  if (list.className === 'block') list.style.containIntrinsicBlockSize = `auto ${count * ROW_PX}px`
  return count
}

export function sizeBlocks(dumps: Element): void {
  if (dumps.querySelector('.block')) dumps.querySelectorAll<HTMLElement>('.tree').forEach(measure)
}

/** Opens or closes every node of a row, or of all the dumps. */
export function setAll(within: Element, open: boolean): void {
  for (const node of within.querySelectorAll<HTMLDetailsElement>(
    open ? '.tree details:not([open])' : '.tree details[open]',
  )) {
    node.open = open
  }
  sizeBlocks(within.closest('.dumps') as Element)
}

/** The nodes of each level. Methods and internals belong to none, and `onlyVisible` stops at closed nodes. */
function levelsOf(rows: Row[], onlyVisible: boolean): HTMLDetailsElement[][] {
  const levels: HTMLDetailsElement[][] = []
  for (let level = rows; level.length > 0; ) {
    const parents = level.filter((row) => nodeOf(row) && !isSection(row))
    levels.push(parents.map((row) => nodeOf(row) as HTMLDetailsElement))
    level = parents.filter((row) => !onlyVisible || nodeOf(row)?.open).flatMap(childrenOf)
  }
  return levels
}

function setNodes(nodes: HTMLDetailsElement[] | undefined, open: boolean): void {
  for (const node of nodes ?? []) node.open = open
}

export function openToLevel(dumps: Element, depth: number): void {
  for (const [level, nodes] of levelsOf(rootRows(dumps), false).entries()) setNodes(nodes, level < depth)
  sizeBlocks(dumps)
}

/** Opens the first level that has a closed node, or closes the last that has an open one. */
export function stepLevel(dumps: Element, open: boolean): void {
  const levels = levelsOf(rootRows(dumps), true).filter((nodes) => nodes.some((node) => node.open !== open))
  setNodes(levels.at(open ? 0 : -1), open)
  sizeBlocks(dumps)
}

/** Opens or closes a node, and all that are as deep in its dump. */
export function setLevelOf(row: Row, open: boolean): void {
  const node = nodeOf(row) as HTMLDetailsElement
  const levels = levelsOf(rowsIn(row.closest('.tree') as Element), false)
  setNodes(levels.find((nodes) => nodes.includes(node)) ?? [node], open)
  sizeBlocks(row.closest('.dumps') as Element)
}

/** Opens the way to a row, and gives the nodes that were closed. */
export function reveal(row: Row): HTMLDetailsElement[] {
  const opened: HTMLDetailsElement[] = []
  const isLongString = nodeOf(row)?.className === 'long'
  for (let above = isLongString ? row : parentOf(row); above; above = parentOf(above)) {
    const node = nodeOf(above) as HTMLDetailsElement
    if (!node.open) opened.push(node)
    node.open = true
  }
  return opened
}
