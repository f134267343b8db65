// Handlebars and Nunjucks call a helper in ways of their own, and escape its result unless it is marked.
import { dataAt, own } from '../dump/reflect'

export interface TemplateCall {
  values: unknown[]
  options: unknown
  /** Makes markup into what the engine prints as it is. */
  mark(html: string): unknown
}

interface HandlebarsOptions {
  hash: object
  lookupProperty: unknown
}

interface NunjucksContext {
  env: { getFilter(name: 'safe'): (html: string) => unknown }
}

// The last argument may be the dumped value, whose getters and traps must not run.
const isHandlebars = (last: unknown): last is HandlebarsOptions =>
  typeof own(last, 'lookupProperty') === 'function' && own(last, 'hash') !== undefined

const isNunjucks = (self: unknown): self is NunjucksContext =>
  dataAt(self, 'env', 'filters', 'safe') !== undefined

/** Tells the values from the options in a call by any engine, or by plain code. */
export function readCall(self: unknown, args: unknown[]): TemplateCall {
  const last = args.at(-1)
  if (isHandlebars(last)) {
    const mark = (html: string): object => ({ toHTML: () => html, toString: () => html })
    return { values: args.slice(0, -1), options: last.hash, mark }
  }
  const mark = isNunjucks(self) ? self.env.getFilter('safe') : String
  if (own(last, '__keywords') === true) {
    const { __keywords, ...options } = last as Record<string, unknown>
    return { values: args.slice(0, -1), options, mark }
  }
  if (args.length === 2 && (last === undefined || (typeof last === 'object' && !Array.isArray(last)))) {
    return { values: args.slice(0, 1), options: last ?? {}, mark }
  }
  return { values: args, options: {}, mark }
}
