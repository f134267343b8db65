import { processSettings } from '../options/settings'
import { contexts } from '../request/scope'
import type { FragmentOptions } from './fragment-options'

/**
 * A value as an HTML fragment for a page of your own, or `''` where dumpdie is disabled. It is also the `dump`
 * helper for EJS, Pug, Handlebars and Nunjucks.
 *
 * @example
 * res.send(`<h1>Cart</h1>${renderDump(cart, { name: 'cart' })}`)
 */
export function renderDump(value: unknown, options?: FragmentOptions): string
export function renderDump(this: unknown, ...args: unknown[]): unknown {
  const context = contexts.getStore()
  const scope = context?.scope
  const settings = scope?.settings ?? processSettings()
  if (!(context ? scope?.dumping : settings.enabled && settings.development)) return ''
  const { renderCall } = require('./fragment-call') as typeof import('./fragment-call')
  return renderCall(this, args, settings, scope)
}
