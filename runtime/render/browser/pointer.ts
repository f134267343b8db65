import type { Copier } from './copy'
import { button, element } from './element'
import { focusRow, followReference } from './focus'
import { setAll, setLevelOf } from './folding'
import { lineOf, nodeOf, type Row, rowAt, twinsOf } from './rows'

/** Lights the twins of the row under the pointer or the focus, and lends that row the one pair of copy buttons. */
export function followAttention(dumps: HTMLElement, copy: Copier): void {
  let current: Row | undefined
  let lit: HTMLElement[] = []
  const copyButton = (what: 'value' | 'path', key: string): HTMLElement =>
    Object.assign(
      button(`Copy ${what}`, `Copy ${what} (${key})`, () => current && copy(what, current)),
      { tabIndex: -1 },
    )
  const actions = element('span', { className: 'actions' }, copyButton('value', 'c'), copyButton('path', 'p'))

  function attend(row: Row | undefined): void {
    if (row === current) return
    current = row
    for (const line of lit) line.removeAttribute('data-twin')
    lit = row ? twinsOf(row).map(lineOf) : []
    for (const line of lit) line.setAttribute('data-twin', '')
    if (row && !row.matches('.gap,.section')) row.prepend(actions)
    else actions.remove()
  }

  // Not `pointerover`, which also fires when the keyboard scrolls rows under a resting pointer.
  for (const type of ['pointermove', 'pointerdown', 'focusin']) {
    dumps.addEventListener(type, ({ target }) => attend(rowAt(target)))
  }
  dumps.addEventListener('pointerleave', ({ pointerType }) => pointerType === 'mouse' && attend(undefined))
}

export function handleClick(event: MouseEvent): void {
  const row = rowAt(event.target)
  if (!row || event.target instanceof HTMLButtonElement || !lineOf(row).contains(event.target as Node)) return
  const node = nodeOf(row)
  const modified = event.ctrlKey || event.metaKey || event.shiftKey
  // The end of a drag over text is no wish to fold it.
  if (!modified && event.detail === 1 && String(getSelection())) {
    event.preventDefault()
    return
  }
  if (node && modified) {
    event.preventDefault()
    if (event.shiftKey) setLevelOf(row, !node.open)
    else setAll(row, !node.open || row.querySelector('details:not([open])') !== null)
  }
  if (row.dataset.ref) followReference(row)
  else if (!node) focusRow(row)
}
