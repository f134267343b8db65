import type { PageOptions } from '../render/options'
import type { Reply } from '../request/scope'
import type { Profile } from './model'

export const viewNames = ['table', 'flame', 'svg', 'pdf', 'cpuprofile'] as const
export type View = (typeof viewNames)[number]

export interface ViewOptions {
  page?: Required<PageOptions>
  /** Of the table. Default: `html`. */
  format?: 'html' | 'json' | 'text'
  /** The address of each other view. Without it a page has no links to them. */
  link?: (view: View) => string
  /** The page is shown in a same-origin frame, below a heading that is not its own. */
  embedded?: boolean
}

/** One view of a profile. The table has every row, by cumulative time. */
export async function renderView(_profile: Profile, view: View, _options: ViewOptions = {}): Promise<Reply> {
  throw new Error(`The ${view} view is not built yet.`)
}
