import '../../../render/browser/theme.css'
import './shell.css'
import './flame.css'
import { formatMs, formatShare } from '../figures'
import type { FlameData } from '../flame-data'
import { appOnly, byId, filter, isSought } from './controls'
import { type Bar, buildBars, runFrom, timeIn } from './flame-tree'

/** Narrower bars appear on zooming in. */
const MIN_SHARE = 0.001
const data: FlameData = JSON.parse(byId('data').textContent)
const [flame, detail] = [byId('flame'), byId('detail')]
const buttons = new Map<Bar, HTMLButtonElement>()
/** The bars that are drawn directly below each. */
const below = new Map<Bar, Bar[]>()
let root = buildBars(data, appOnly.checked)
let zoomed = root

const nameOf = ({ fn }: Bar): string => fn?.name ?? 'all'
const timeOf = (ms: number): string => `${formatMs(ms)} (${formatShare(ms, root.totalMs)})`
const sought = ({ fn }: Bar): boolean => fn !== undefined && isSought(`${fn.name} ${fn.place}`)

function describe(bar: Bar): void {
  const { place = '', link, calls } = bar.fn ?? {}
  const name = Object.assign(document.createElement('b'), { textContent: nameOf(bar) })
  const where = link ? Object.assign(document.createElement('a'), { href: link, textContent: place }) : place
  const figures = bar.fn
    ? [timeOf(bar.totalMs), `own ${timeOf(bar.selfMs)}`, calls && `${calls} in the whole profile`]
    : [
        formatMs(bar.totalMs),
        bar.children.length ? 'click a bar to zoom in' : 'no function was seen to take time',
      ]
  detail.replaceChildren(name, '  ', where, `\n${figures.filter(Boolean).join(' · ')}`)
}

function focus(bar: Bar | undefined): void {
  const button = bar && buttons.get(bar)
  if (!button) return
  for (const each of buttons.values()) each.tabIndex = each === button ? 0 : -1
  button.focus()
}

function zoom(bar: Bar): void {
  zoomed = bar
  draw()
  focus(bar)
}

function onKey(bar: Bar, event: KeyboardEvent): void {
  const [parent, siblings = []] = [...below].find(([, bars]) => bars.includes(bar)) ?? []
  const moves: Record<string, Bar | undefined> = {
    ArrowUp: parent,
    ArrowDown: below.get(bar)?.[0],
    ArrowLeft: siblings[siblings.indexOf(bar) - 1],
    ArrowRight: siblings[siblings.indexOf(bar) + 1],
  }
  if (event.key === 'Escape') zoom(root)
  if (!(event.key in moves)) return
  event.preventDefault()
  focus(moves[event.key])
}

function addButton(bar: Bar, row: number, left: number, width: number): HTMLButtonElement {
  const button = document.createElement('button')
  button.className = bar.fn?.kind ?? 'all'
  if (filter.value.trim()) button.classList.add(sought(bar) ? 'sought' : 'unsought')
  button.textContent = width > 0.015 ? nameOf(bar) : ''
  button.ariaLabel = `${nameOf(bar)}, ${timeOf(bar.totalMs)}`
  button.tabIndex = bar === zoomed ? 0 : -1
  button.style.cssText = `--row:${row};left:${left * 100}%;width:${width * 100}%`
  button.onclick = () => zoom(bar)
  button.onfocus = button.onmouseenter = () => describe(bar)
  button.onkeydown = (event) => onKey(bar, event)
  buttons.set(bar, button)
  return button
}

function draw(): void {
  buttons.clear()
  below.clear()
  const path = [zoomed]
  for (let bar = zoomed.parent; bar; bar = bar.parent) path.unshift(bar)
  for (const [row, bar] of path.slice(0, -1).entries()) {
    addButton(bar, row, 0, 1).classList.add('above')
    below.set(bar, path.slice(row + 1, row + 2))
  }
  const unfolded = zoomed === root ? [root] : runFrom(zoomed)
  const placed = [{ bar: zoomed, row: path.length - 1, left: 0, width: 1 }]
  for (const { bar, row, left, width } of placed) {
    const run = unfolded.includes(bar) || filter.value.trim() ? [bar] : runFrom(bar)
    const button = addButton(bar, row, left, width)
    if (run.length > 1) {
      const more = ` and ${run.length - 1} more`
      button.classList.add('folded')
      button.textContent &&= nameOf(bar) + more
      button.ariaLabel = `${nameOf(bar)}${more}, ${timeOf(bar.totalMs)}`
    }
    const shown = (run.at(-1) as Bar).children.filter(({ totalMs }) => totalMs / zoomed.totalMs >= MIN_SHARE)
    below.set(bar, shown)
    let next = left
    for (const child of shown) {
      placed.push({ bar: child, row: row + 1, left: next, width: child.totalMs / zoomed.totalMs })
      next += child.totalMs / zoomed.totalMs
    }
  }
  flame.style.setProperty('--rows', String((placed.at(-1)?.row ?? 0) + 1))
  flame.replaceChildren(...buttons.values())
  byId('matched').textContent = filter.value.trim() && `${timeOf(timeIn(root, sought))} matches`
  describe(zoomed)
}

filter.addEventListener('input', draw)
appOnly.addEventListener('input', () => {
  root = buildBars(data, appOnly.checked)
  zoomed = root
  draw()
})
// So that the link in the details is the chosen bar's by the time the pointer reaches it.
flame.addEventListener('mouseleave', () => describe(zoomed))
draw()
