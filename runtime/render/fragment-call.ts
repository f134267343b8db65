import { randomBytes } from 'node:crypto'
import type { ServerResponse } from 'node:http'
import { capture } from '../dump/capture'
import type { Dump } from '../dump/model'
import { checkOptions, withDefaults } from '../options/rules'
import type { Settings } from '../options/settings'
import { addNonce, nonceOf } from '../request/csp'
import type { Scope } from '../request/scope'
import { shared } from '../shared'
import { captureStack, parseStack } from '../stack/frames'
import { projectPath } from '../stack/project-paths'
import { warn } from '../warn'
import { embed } from './embed'
import { readCall } from './engines'
import { type FragmentOptions, fragmentRules } from './fragment-options'
import { renderDumps } from './tree'

const FALLBACK_LINES = 40

const sentAssets = shared('fragmentAssets', () => new WeakSet<Scope>())

/** Where code called us. A template has no place: its compiled lines are not those that the user wrote. */
function callerPlace(): Pick<Dump, 'file' | 'line' | 'column'> {
  const [frame] = parseStack(captureStack(6).stack)
  if (!frame?.app || !/\.[cm]?[jt]sx?$/.test(frame.file)) return { file: null, line: null, column: null }
  return { file: projectPath(frame.file), line: frame.line, column: frame.column }
}

/** A nonce that the response's policy allows for our style and script, if it has a policy. */
function nonceFor(res: ServerResponse): string | undefined {
  if (res.headersSent) return nonceOf(res)
  const nonce = nonceOf(res) ?? randomBytes(16).toString('base64')
  return addNonce(res, nonce) ? nonce : undefined
}

/** The first rows of a tree as indented lines, in elements that may stand anywhere, even in a `p`. */
function fallbackOf(html: string): string {
  const rows = html.split('<li', FALLBACK_LINES + 2)
  let depth = -1
  const lines = rows.map((row, index) => {
    const text = (index ? `<li${row}` : row).replace(/<\/?q>/g, '"').replace(/<[^>]*>/g, '')
    const line = '&nbsp;&nbsp;'.repeat(Math.max(depth, 0)) + (index > FALLBACK_LINES ? '…' : text)
    depth += row.split('<ul').length - row.split('</ul').length
    return line
  })
  return `<code>${lines.filter(Boolean).join('<br>')}</code>`
}

function renderFragment(value: unknown, given: FragmentOptions, settings: Settings, scope?: Scope): string {
  // A toolbar over every fragment would crowd the page; the `/` key still brings it up.
  const options = withDefaults({ ...settings.dump, showToolbar: false }, given)
  const dump = { name: given.name ?? null, ...callerPlace(), snapshot: capture(value, options) }
  const body = renderDumps([dump], options)
  const assets = given.assets ?? (!scope || !sentAssets.has(scope) || given.colors !== undefined)
  const nonce = given.nonce || (scope && nonceFor(scope.res))
  if (scope) {
    scope.replaced = true
    // A shared cache would hand an authorised request's values to everyone.
    if (!settings.development && !scope.res.headersSent) scope.res.setHeader('cache-control', 'no-store')
    if (assets) sentAssets.add(scope)
  }
  return embed({ tag: 'dumpdie-dump', body, fallback: fallbackOf(body), assets, nonce }, options)
}

/** The work of `renderDump`, which loads only where dumps are on. */
export function renderCall(self: unknown, args: unknown[], settings: Settings, scope?: Scope): unknown {
  const { values, options, mark } = readCall(self, args)
  // `{{#if dump}}` and `{{dump}}` ask for a local that the app did not set.
  if (values.length === 0) return ''
  if (values.length > 1) {
    throw new TypeError('dumpdie: renderDump takes one value, then options. Put several values in an array.')
  }
  checkOptions(fragmentRules, options)
  try {
    return mark(renderFragment(values[0], options as FragmentOptions, settings, scope))
  } catch (error) {
    warn('could not render a fragment', error)
    return ''
  }
}
