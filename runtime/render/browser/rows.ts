// Reads the markup that ../rows.ts writes. A row is an `li`; one that can open holds a `details`.

export type Row = HTMLLIElement

export const nodeOf = (row: Row): HTMLDetailsElement | undefined =>
  row.lastElementChild instanceof HTMLDetailsElement ? row.lastElementChild : undefined

/** The element that holds a row's own line, and takes the focus. */
export const lineOf = (row: Row): HTMLElement => (nodeOf(row)?.firstElementChild as HTMLElement) ?? row

export const rowAt = (target: EventTarget | null): Row | undefined =>
  (target instanceof Element && target.closest<Row>('.tree li:not(.caption)')) || undefined

export const parentOf = (row: Row): Row | undefined => rowAt(row.parentElement)

export const isSection = (row: Row): boolean => row.className === 'section'

export function rowsIn(list: Element): Row[] {
  const rows: Row[] = []
  for (let row = list.firstElementChild; row; row = row.nextElementSibling) {
    if (row.className !== 'caption') rows.push(row as Row)
  }
  return rows
}

export function listsOf(row: Row): HTMLElement[] {
  const lists: HTMLElement[] = []
  for (let list = nodeOf(row)?.children[1]; list; list = list.nextElementSibling ?? undefined) {
    lists.push(list as HTMLElement)
  }
  return lists
}

export const childrenOf = (row: Row): Row[] => listsOf(row).flatMap(rowsIn)

export const rootRows = (dumps: Element): Row[] => [...dumps.querySelectorAll<Row>('.tree > li')]

/** The rows below `rows` that open nodes show, in page order and with `rows` themselves. */
export function visibleRows(rows: Row[], found: Row[] = []): Row[] {
  for (const row of rows) {
    found.push(row)
    if (nodeOf(row)?.open) visibleRows(childrenOf(row), found)
  }
  return found
}

/** One of the elements on a row's own line. */
export function cellOf(row: Row, ...tags: string[]): HTMLElement | undefined {
  for (let cell = lineOf(row).firstElementChild; cell; cell = cell.nextElementSibling) {
    if (tags.includes(cell.localName)) return cell as HTMLElement
  }
  return undefined
}

/** The true text of a cell, with its spelled-out characters turned back. */
export function textOf(cell: Node | undefined): string {
  if (!cell) return ''
  const text = cell.textContent ?? ''
  if (cell.nodeName === 'U') {
    return text === '\\r' ? '\r' : String.fromCodePoint(Number.parseInt(text.replace(/[\\u{}]/g, ''), 16))
  }
  return cell instanceof Element ? [...cell.childNodes].map(textOf).join('') : text
}

/** Every sight of the repeated object on this row; the one that spells it out has `data-id`. */
export function twinsOf(row: Row): Row[] {
  const id = row.dataset.id ?? row.dataset.ref
  const tree = row.closest('.tree')
  return id && tree ? [...tree.querySelectorAll<Row>(`[data-id="${id}"],[data-ref="${id}"]`)] : []
}

export const originalOf = (row: Row): Row | undefined => twinsOf(row).find((twin) => twin.dataset.id)
