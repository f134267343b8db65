import { script, style } from './browser/embed.bundle'
import { colorOverrides } from './document'
import { asciiHtml, escapeHtml } from './escape'
import type { PageOptions } from './options'

/** Until the script lends it the style, and for good without JavaScript, this keeps the host's text styles out. */
const INTERIM_STYLE =
  'all:initial;display:block;font:13px/1.6 monospace;white-space:pre-wrap;color:CanvasText;background:Canvas'

export interface Embedded {
  tag: 'dumpdie-dump' | 'dumpdie-panel'
  body: string
  /** Shown only where the shadow root never attaches: after `innerHTML`, in a page without our script. */
  fallback?: string
  /** Whether it carries the style and the script. Without them it borrows those of another on the page. */
  assets: boolean
  nonce: string | undefined
}

/** Markup of ours for the app's own page, in a shadow root, so that neither restyles the other. */
export function embed(
  { tag, body, fallback = '', assets, nonce }: Embedded,
  options: Required<PageOptions>,
): string {
  const allowed = nonce ? ` nonce="${escapeHtml(nonce)}"` : ''
  const styleTag = assets ? `<style${allowed}>${style}${colorOverrides(options)}</style>` : ''
  const scriptTag = assets ? `<script${allowed}>${script}</script>` : ''
  // A policy that wants a nonce would refuse the attribute, and say so in the console.
  const interim = assets || nonce ? '' : ` style="${INTERIM_STYLE}"`
  const content = asciiHtml(
    `<div class="themed" data-theme="${options.theme}" lang="en" dir="ltr"${interim}>${body}</div>`,
  )
  // The script is inside our element, where it cannot upset the host's :last-child or a + b.
  return `<${tag}><template shadowrootmode="open">${styleTag}${content}</template>${asciiHtml(fallback)}${scriptTag}</${tag}>`
}
