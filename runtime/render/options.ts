import * as is from '../options/rules'

/** How dumps look in a browser. */
export interface PageOptions {
  theme?: 'auto' | 'light' | 'dark'
}

export const pageDefaults: Required<PageOptions> = { theme: 'auto' }

export const pageRules: is.Rules<PageOptions> = { theme: is.oneOf('auto', 'light', 'dark') }
