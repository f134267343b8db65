import { type RenderedDocument, renderDocument } from '../../render/document'
import { escapeHtml } from '../../render/escape'
import type { PageOptions } from '../../render/options'
import type { Profile } from '../model'
import { summaryOf } from './summary'

const titles = {
  table: 'Table',
  flame: 'Flame graph',
  svg: 'Call graph',
  pdf: 'PDF',
  cpuprofile: '.cpuprofile',
}

export type View = keyof typeof titles
export const viewNames = Object.keys(titles) as View[]

export interface PageParts {
  page: Required<PageOptions>
  /** The address of each view. Without it a page has no links to the others. */
  link?: (view: View) => string
  /** Links that measure again in another way, by their labels. */
  variants?: Record<string, string>
  /** The page is shown in a same-origin frame, below a heading that is not its own. */
  embedded?: boolean
}

interface Content {
  view: View
  body: string
  notes: string[]
  assets: { script: string; style: string }
}

const anchor = (href: string, label: string, current = false): string =>
  `<a href="${escapeHtml(href)}"${current ? ' aria-current="page"' : ''}>${escapeHtml(label)}</a>`

function navigation(view: View, { link, variants = {} }: PageParts): string {
  if (!link) return ''
  const views = viewNames.map((each) => anchor(link(each), titles[each], each === view))
  const again = Object.entries(variants).map(([label, href]) => anchor(href, label))
  const extra = again.length ? `<nav class="again" aria-label="Measure again">${again.join('')}</nav>` : ''
  return `<div class="links"><nav class="views" aria-label="Views">${views.join('')}</nav>${extra}</div>`
}

/** What the table and the flame graph have around them. */
export function renderShell(
  profile: Profile,
  { view, body, notes, assets }: Content,
  parts: PageParts,
): RenderedDocument {
  const head = `<h1>${escapeHtml(profile.title)}</h1><p class="summary">${escapeHtml(summaryOf(profile))}</p>`
  const items = notes.map((note) => `<li>${escapeHtml(note)}</li>`).join('')
  const outcome = profile.outcome ? `<p class="outcome">${escapeHtml(profile.outcome)}</p>` : ''
  const main = `<main>${outcome}${body}${items && `<ul class="notes" aria-label="Notes">${items}</ul>`}</main>`
  const header = `<header>${head}${navigation(view, parts)}</header>`
  return renderDocument(
    {
      title: `${titles[view]} · ${profile.title}`,
      body: `<div class="profile${parts.embedded ? ' embedded' : ''}">${header}${main}</div>`,
      ...assets,
      allow: { 'frame-ancestors': "'self'" },
    },
    parts.page,
  )
}
