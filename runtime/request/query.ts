import { unescape as decode } from 'node:querystring'

/** `url` without the named query parameters. The others keep their order and spelling. */
function withoutParams(url: string, names: string[]): string {
  const start = url.indexOf('?')
  if (start < 0) return url
  const kept = url
    .slice(start + 1)
    .split('&')
    .filter((pair) => !names.includes(decode((pair.split('=', 1)[0] as string).replaceAll('+', ' '))))
  return url.slice(0, start) + (kept.length ? `?${kept.join('&')}` : '')
}

/** Takes the named parameters out of a request's URLs, and out of its `query` if that is already parsed. */
export function hideParams(
  req: { url?: string; originalUrl?: string },
  query: unknown,
  names: string[],
): void {
  if (req.url) req.url = withoutParams(req.url, names)
  if (req.originalUrl) req.originalUrl = withoutParams(req.originalUrl, names)
  if (query && typeof query === 'object') for (const name of names) Reflect.deleteProperty(query, name)
}
