import { callRules } from '../dump/arguments'
import { type CallOptions, type CaptureOptions, captureRules } from '../dump/options'
import * as is from '../options/rules'
import { type PageOptions, pageRules } from './options'

/** The options of one fragment. What it leaves out comes from the adapter's `dump` options. */
export interface FragmentOptions extends PageOptions, CaptureOptions, Pick<CallOptions, 'indexRange'> {
  /** The heading, and the expression that copied paths start from. */
  name?: string
  /** The page's CSP nonce. Default: the one in the response's policy, which gains one of ours if it has none. */
  nonce?: string
  /** Whether this fragment carries the style and the script. Default: only the first of a request does. */
  assets?: boolean
}

export const fragmentRules: is.Rules<FragmentOptions> = {
  ...captureRules,
  ...pageRules,
  indexRange: callRules.indexRange,
  name: is.text,
  nonce: is.rule('a string', (value) => typeof value === 'string'),
  assets: is.boolean,
}
