import { script, style } from './browser/embed.bundle'
import { colorOverrides } from './document'
import { asciiHtml, escapeHtml } from './escape'
import type { PageOptions } from './options'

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
  const content = asciiHtml(
    `<div class="themed" data-theme="${options.theme}" lang="en" dir="ltr">${body}</div>`,
  )
  // The script is inside our element, where it cannot upset the host's :last-child or a + b.
  return `<${tag}><template shadowrootmode="open">${styleTag}${content}</template>${asciiHtml(fallback)}${scriptTag}</${tag}>`
}
