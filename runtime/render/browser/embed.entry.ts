import './theme.css'
import './report.css'
import './embed.css'
import { mountDumps } from './tree'

const TAGS = ['dumpdie-dump', 'dumpdie-panel']
const CLOSED_KEY = 'dumpdie.panel-closed'

// Constructed sheets need no nonce, so they also serve a fragment that came in another response.
const sheets = new Map<string, CSSStyleSheet>()
const unstyled = new Set<ShadowRoot>()

function adoptStyle(root: ShadowRoot, css: string | undefined): void {
  if (css && !sheets.has(css)) {
    const sheet = new CSSStyleSheet()
    sheet.replaceSync(css)
    sheets.set(css, sheet)
  }
  const [first] = sheets.values()
  if (css) root.adoptedStyleSheets = [sheets.get(css) as CSSStyleSheet]
  else unstyled.add(root)
  // A layout renders after its body, so the fragment with the style may be the last on the page.
  if (!first) return
  for (const waiting of unstyled) {
    waiting.adoptedStyleSheets = [first]
    waiting.querySelector('.themed')?.removeAttribute('style')
  }
  unstyled.clear()
}

/** The panel stays closed over a tab's page loads once the user has closed it. */
function rememberDrawer(drawer: HTMLDetailsElement): void {
  try {
    drawer.open = !sessionStorage.getItem(CLOSED_KEY)
    drawer.addEventListener('toggle', () => sessionStorage.setItem(CLOSED_KEY, drawer.open ? '' : 'yes'))
  } catch {
    // Storage is refused in a sandboxed frame.
  }
}

/** Whether the element's content has arrived. `innerHTML` leaves it in the template, and attaches no root. */
function start(host: HTMLElement): boolean {
  const template = host.querySelector('template')
  const content = template?.content ?? host.shadowRoot
  if (!content?.querySelector('.themed')) return false
  const style = content.querySelector('style')
  style?.remove()
  const root = host.shadowRoot ?? host.attachShadow({ mode: 'open' })
  if (template) root.replaceChildren(template.content)
  host.replaceChildren()
  if (root.adoptedStyleSheets.length === 0) adoptStyle(root, style?.textContent)
  const drawer = root.querySelector<HTMLDetailsElement>('.drawer')
  if (drawer) rememberDrawer(drawer)
  mountDumps(root)
  return true
}

function define(): void {
  for (const tag of TAGS.filter((name) => !customElements.get(name))) {
    customElements.define(
      tag,
      class extends HTMLElement {
        connectedCallback(): void {
          // A library may add an element before its children.
          if (!start(this)) queueMicrotask(() => start(this))
        }
      },
    )
  }
}

// While the parser runs, an element is connected before its content is there.
if (document.readyState === 'loading') document.addEventListener('DOMContentLoaded', define)
else define()
