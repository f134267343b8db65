import { isOverhead, type RawFrame } from './frames'
import { pathOf } from './scripts'

export type CallSite = NodeJS.CallSite

const asTheyAre = (_: Error, sites: CallSite[]): CallSite[] => sites

/** The stack above `hook`, innermost first, with the async functions that await it. */
export function callSites(limit: number, hook: (...args: never[]) => void): CallSite[] {
  const { stackTraceLimit, prepareStackTrace } = Error
  const holder: { stack?: unknown } = {}
  // Under --frozen-intrinsics these are read-only, and the stack stays a string.
  Reflect.set(Error, 'stackTraceLimit', limit)
  Reflect.set(Error, 'prepareStackTrace', asTheyAre)
  Error.captureStackTrace(holder, hook)
  const { stack } = holder
  Reflect.set(Error, 'prepareStackTrace', prepareStackTrace)
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit)
  if (!Array.isArray(stack)) return []
  return stack.slice(stack.findIndex((site) => !isOverhead(sitePath(site))))
}

const paths = new Map<string, string>()

export function sitePath(site: CallSite): string {
  const url = site.getFileName() ?? ''
  if (!url.startsWith('file:')) return url
  if (!paths.has(url)) paths.set(url, pathOf(url))
  return paths.get(url) as string
}

export const siteFrame = (site: CallSite): RawFrame => ({
  name: site.getFunctionName() ?? '',
  file: sitePath(site),
  line: site.getEnclosingLineNumber() ?? 0,
  column: site.getEnclosingColumnNumber() ?? 0,
})
