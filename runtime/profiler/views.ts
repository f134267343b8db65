import { type PageOptions, pageDefaults } from '../render/options'
import type { Reply } from '../request/scope'
import { drawCallGraph } from './graph/draw'
import { spellInLatin } from './graph/drawing'
import { renderPdf } from './graph/pdf'
import { renderSvg } from './graph/svg'
import type { Profile } from './model'
import { type Selection, selectRows } from './rows'
import { renderCpuProfile, safeName } from './views/cpuprofile'
import { renderFlamePage } from './views/flame'
import type { PageParts, View } from './views/shell'
import { renderTablePage } from './views/table-page'
import { renderTableJson, renderTableText } from './views/table-text'

export { type View, viewNames } from './views/shell'

export interface ViewOptions extends Omit<PageParts, 'page'> {
  page?: Required<PageOptions>
  /** Of the table. Default: `html`. */
  format?: 'html' | 'json' | 'text'
  /** Of the table. Default: every row, by cumulative time. */
  selection?: Selection
}

const reply = (type: string, body: Reply['body'], headers: Reply['headers'] = {}): Reply => ({
  status: 200,
  headers: { 'content-type': type, ...headers },
  body,
})

const fileName = (how: string, { title }: Profile, extension: string): Reply['headers'] => ({
  'content-disposition': `${how}; filename="${safeName(title)}.${extension}"`,
})

// It overrides what helmet or the app has set, so that the inspector can show any view in a frame.
const framed = { 'x-frame-options': 'SAMEORIGIN' }

const page = ({ html, csp }: { html: string; csp: string }): Reply =>
  reply('text/html; charset=utf-8', html, { ...framed, 'content-security-policy': csp })

const views: Record<View, (profile: Profile, options: ViewOptions & PageParts) => Reply | Promise<Reply>> = {
  table(profile, options) {
    const table = selectRows(profile, options.selection ?? { sort: 'cumulative', fraction: 1 })
    if (options.format === 'json')
      return reply('application/json; charset=utf-8', renderTableJson(profile, table))
    if (options.format === 'text') return reply('text/plain; charset=utf-8', renderTableText(profile, table))
    return page(renderTablePage(profile, table, options))
  },
  flame: (profile, options) => page(renderFlamePage(profile, options)),
  svg: async (profile) =>
    reply('image/svg+xml; charset=utf-8', renderSvg(await drawCallGraph(profile)), {
      ...framed,
      'content-security-policy': "default-src 'none'; frame-ancestors 'self'",
    }),
  pdf: async (profile) =>
    reply('application/pdf', renderPdf(await drawCallGraph(profile, spellInLatin)), {
      ...framed,
      ...fileName('inline', profile, 'pdf'),
    }),
  cpuprofile: (profile) =>
    reply('application/json', renderCpuProfile(profile), fileName('attachment', profile, 'cpuprofile')),
}

/** One view of a profile. Each can stand in a same-origin frame, and the SVG in an `<img>` too. */
export async function renderView(profile: Profile, view: View, options: ViewOptions = {}): Promise<Reply> {
  if (profile.version !== 1) throw new Error('This profile was stored by a newer dumpdie.')
  return views[view](profile, { ...options, page: options.page ?? pageDefaults })
}
