function moveBy(step: number): void {
  const links = [...document.querySelectorAll<HTMLElement>('a.row-link')]
  const at = links.indexOf(document.activeElement as HTMLElement)
  const inSight = (link: HTMLElement): boolean => link.getBoundingClientRect().top > 0
  const next = at < 0 ? links.find(inSight) : links[at + step]
  next?.focus()
}

const actions: Record<string, () => void> = {
  '/': () => document.querySelector<HTMLElement>('input[type="search"]')?.focus(),
  j: () => moveBy(1),
  k: () => moveBy(-1),
}

export function handleShortcut(event: KeyboardEvent): void {
  const action = actions[event.key]
  if (!action || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return
  if ((event.target as Element).closest('input, select, dialog, .dumps')) return
  event.preventDefault()
  action()
}

/** Makes a whole row act as its main link. */
export function followRow(event: MouseEvent): void {
  const target = event.target as Element
  if (target.closest('a, button') || String(getSelection())) return
  target.closest('tr, .lane')?.querySelector('a.row-link')?.dispatchEvent(new MouseEvent('click', event))
}
