import { button, element } from './element'
import { setAll, stepLevel } from './folding'
import type { Search } from './search'

const HELP = {
  '↑ ↓': 'Previous or next row',
  '→ ←': 'Open or close, then go in or out',
  'Home End': 'First or last row',
  Enter: 'Open or close; go to a repeated object',
  'Ctrl+click *': 'Open or close a whole subtree',
  'Shift+click': 'Open or close a whole level',
  '+ -': 'One level more or fewer',
  '1…9': 'Show that many levels',
  'e 0': 'Expand or collapse all',
  '/': 'Search',
  'n N': 'Next or previous match',
  'c p': 'Copy the value or its path',
}

function createHelp(): HTMLDetailsElement {
  const lines = Object.entries(HELP).flatMap(([keys, meaning]) => [
    element('dt', {}, ...keys.split(' ').map((key) => element('kbd', {}, key))),
    element('dd', {}, meaning),
  ])
  const help = element(
    'details',
    { className: 'help' },
    element('summary', {}, 'Keys'),
    element('dl', {}, ...lines),
  )
  help.addEventListener('focusout', () => help.removeAttribute('open'))
  help.addEventListener('keydown', ({ key }) => key === 'Escape' && help.removeAttribute('open'))
  return help
}

/** Made here and not on the server, so that a page without JavaScript has no dead buttons. */
export function createToolbar(dumps: HTMLElement, search: Search): HTMLElement {
  const group = (...buttons: HTMLElement[]): HTMLElement => element('div', { className: 'group' }, ...buttons)
  return element(
    'div',
    { className: 'toolbar', hidden: !('toolbar' in dumps.dataset) },
    search.element,
    group(
      button('Expand all', 'Expand all (e)', () => setAll(dumps, true)),
      button('Collapse all', 'Collapse all (0)', () => setAll(dumps, false)),
    ),
    group(
      button('+ Level', 'Open one more level (+)', () => stepLevel(dumps, true)),
      button('− Level', 'Close the deepest level (-)', () => stepLevel(dumps, false)),
    ),
    createHelp(),
  )
}
