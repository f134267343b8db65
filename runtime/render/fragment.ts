import { dumpingSettings } from '../request/active'
import { currentScope } from '../request/scope'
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
  const settings = dumpingSettings()
  if (!settings) return ''
  const { renderCall } = require('./fragment-call') as typeof import('./fragment-call')
  return renderCall(this, args, settings, currentScope())
}
