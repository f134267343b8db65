import { createHash } from 'node:crypto'
import { escapeHtml } from './escape'
import type { PageOptions } from './options'

export interface DocumentParts {
  /** Plain text. */
  title: string
  /** Markup. The policy refuses `style` attributes and inline handlers in it. */
  body: string
  style: string
  script?: string
  /** Directives to add to the policy or replace in it: `{ 'connect-src': "'self'" }`. */
  allow?: Record<string, string>
}

export interface RenderedDocument {
  html: string
  /** The value for the Content-Security-Policy header. */
  csp: string
}

// Without an icon of its own, a page makes the browser ask the app for /favicon.ico.
const ICON = `data:image/svg+xml,${encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><rect width="16" height="16" rx="4" fill="#0b6b72"/>' +
    '<g fill="#fff"><circle cx="4.5" cy="4.5" r="1.5"/><circle cx="8" cy="8" r="1.5"/><circle cx="11.5" cy="11.5" r="1.5"/></g></svg>',
)}`

const hashSource = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`

/** The rule that puts the `colors` option over the theme. The option's check has made each value safe. */
export function colorOverrides({ colors }: Required<PageOptions>): string {
  const declarations = Object.entries(colors).flatMap(([name, color]) => {
    if (color === undefined) return []
    return `--${name}:${typeof color === 'string' ? color : `light-dark(${color.light},${color.dark})`}`
  })
  return declarations.length ? `:root,.themed{${declarations.join(';')}}` : ''
}

/** The shell of all our pages, and the policy that lets its one style and one script, and nothing else, work. */
export function renderDocument(parts: DocumentParts, options: Required<PageOptions>): RenderedDocument {
  const style = parts.style + colorOverrides(options)
  const { script } = parts
  const policy = {
    'default-src': "'none'",
    'style-src': hashSource(style),
    'script-src': script ? hashSource(script) : "'none'",
    'img-src': 'data:',
    'base-uri': "'none'",
    'form-action': "'none'",
    ...parts.allow,
  }
  const head =
    `<!doctype html><html lang="en" data-theme="${options.theme}"><head><meta charset="utf-8">` +
    '<meta name="viewport" content="width=device-width,initial-scale=1"><meta name="robots" content="noindex">' +
    `<title>${escapeHtml(parts.title)}</title><link rel="icon" href="${ICON}"><style>${style}</style></head>`
  return {
    html: `${head}<body>${parts.body}${script ? `<script>${script}</script>` : ''}</body></html>`,
    csp: Object.entries(policy)
      .map((directive) => directive.join(' '))
      .join('; '),
  }
}
