import { button, element } from './element'
import { focusRow } from './focus'
import { reveal, sizeBlocks } from './folding'
import { type Row, rowAt } from './rows'

const MAX_HITS = 1000
const TYPING_MS = 120
/** Keys and values, and not our labels: `string` would match half the page. */
const SEARCHED = new Set(['b', 'q', 'var', 'kbd', 'em', 'samp', 'u'])

export interface Search {
  element: HTMLElement
  focus(): void
  step(by: number): void
}

function textNodes(dumps: Element, pattern: RegExp): Text[] {
  const nodes: Text[] = []
  for (const tree of dumps.querySelectorAll('.tree')) {
    const walker = document.createTreeWalker(tree, NodeFilter.SHOW_TEXT)
    while (nodes.length <= MAX_HITS && walker.nextNode()) {
      const node = walker.currentNode as Text
      if (pattern.test(node.data) && SEARCHED.has(node.parentElement?.localName ?? '')) nodes.push(node)
    }
  }
  return nodes
}

/** Marks up to one hit more than `MAX_HITS`, which tells that there are more. */
function markHits(dumps: Element, query: string): HTMLElement[] {
  const pattern = new RegExp(query.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'iu')
  const marks: HTMLElement[] = []
  for (let rest of textNodes(dumps, pattern)) {
    for (
      let match = pattern.exec(rest.data);
      match && marks.length <= MAX_HITS;
      match = pattern.exec(rest.data)
    ) {
      const hit = rest.splitText(match.index)
      rest = hit.splitText(match[0].length)
      const mark = element('mark', {}, hit.data)
      hit.replaceWith(mark)
      marks.push(mark)
    }
  }
  return marks
}

function unmark(mark: HTMLElement): void {
  const parent = mark.parentNode
  mark.replaceWith(...mark.childNodes)
  parent?.normalize()
}

export function createSearch(dumps: HTMLElement): Search {
  const input = element('input', {
    type: 'search',
    placeholder: 'Search keys and values',
    ariaLabel: 'Search keys and values',
    spellcheck: false,
    autocomplete: 'off',
  })
  const count = element('output')
  let marks: HTMLElement[] = []
  let opened: HTMLDetailsElement[] = []
  let current = 0
  let searched = ''
  let timer: number | undefined

  function show(index: number): void {
    marks[current]?.classList.remove('current')
    current = (index + marks.length) % marks.length || 0
    const mark = marks[current]
    const total = marks.length > MAX_HITS ? `${MAX_HITS}+` : marks.length
    count.value = mark ? `${current + 1} of ${total}` : searched && 'No match'
    if (!mark) return
    mark.classList.add('current')
    opened.push(...reveal(rowAt(mark) as Row))
    mark.scrollIntoView({ block: 'center' })
  }

  /** Whether the query was new. */
  function run(): boolean {
    window.clearTimeout(timer)
    if (input.value === searched) return false
    searched = input.value
    marks.forEach(unmark)
    // Typing passes through queries that match far more than the last one will.
    for (const node of opened) node.open = false
    marks = searched ? markHits(dumps, searched) : []
    opened = marks.flatMap((mark) => reveal(rowAt(mark) as Row))
    sizeBlocks(dumps)
    show(0)
    return true
  }

  const step = (by: number): void => void (run() || show(current + by))

  function leave(): void {
    const row = rowAt(marks[current] ?? null) ?? rowAt(dumps.querySelector('.tree > li'))
    input.value = ''
    run()
    if (row) reveal(row)
    focusRow(row)
  }

  input.addEventListener('input', () => {
    window.clearTimeout(timer)
    timer = window.setTimeout(run, TYPING_MS)
  })
  input.addEventListener('keydown', (event) => {
    if (event.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return
    event.preventDefault()
    if (event.key === 'Enter') step(event.shiftKey ? -1 : 1)
    else leave()
  })

  const previous = button('↑', 'Previous match (Shift+Enter)', () => step(-1))
  const next = button('↓', 'Next match (Enter)', () => step(1))
  return {
    element: element('div', { className: 'search' }, input, count, previous, next),
    focus() {
      input.focus()
      input.select()
    },
    step,
  }
}
