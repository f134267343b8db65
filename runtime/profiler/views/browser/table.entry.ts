import '../../../render/browser/theme.css'
import './shell.css'
import './table.css'
import { appOnly, byId, filter, isSought } from './controls'

const body = document.querySelector('tbody') as HTMLTableSectionElement
const rows = [...body.rows]
const headings = [...document.querySelectorAll<HTMLTableCellElement>('thead th')]
const caption = byId('caption')
const chosen = caption.textContent
const { compare } = new Intl.Collator('en', { numeric: true })

function sortBy(heading: HTMLTableCellElement): void {
  const numeric = heading.classList.contains('figure')
  const descending = heading.ariaSort ? heading.ariaSort === 'ascending' : numeric
  for (const each of headings) each.ariaSort = null
  heading.ariaSort = descending ? 'descending' : 'ascending'
  const cell = (row: HTMLTableRowElement): HTMLElement => row.cells[heading.cellIndex] as HTMLElement
  const order = (a: HTMLElement, b: HTMLElement): number =>
    numeric ? Number(a.dataset.value) - Number(b.dataset.value) : compare(a.textContent, b.textContent)
  body.append(...rows.toSorted((a, b) => (descending ? -1 : 1) * order(cell(a), cell(b))))
}

function applyFilter(): void {
  for (const row of rows) {
    const text = `${row.firstElementChild?.textContent} ${row.lastElementChild?.textContent}`
    row.hidden = !isSought(text) || (appOnly.checked && row.className !== 'app')
  }
  const shown = rows.filter(({ hidden }) => !hidden).length
  caption.textContent = shown < rows.length ? `${chosen}; ${shown} of those shown` : chosen
}

for (const heading of headings) heading.addEventListener('click', () => sortBy(heading))
for (const control of [filter, appOnly]) control.addEventListener('input', applyFilter)
// The page's policy refuses style attributes, but not this.
for (const cell of body.querySelectorAll<HTMLElement>('[data-share]')) {
  cell.style.setProperty('--share', cell.dataset.share as string)
}
