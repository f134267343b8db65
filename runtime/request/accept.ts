import type { IncomingMessage } from 'node:http'

export type Format = 'html' | 'json' | 'text'

const formats = new Map<string, Format>([
  ['text/html', 'html'],
  ['application/json', 'json'],
  ['text/plain', 'text'],
])

/** The format that `Accept` names with the highest weight, the first on a tie. A wildcard names none. */
export function preferredFormat(req: Pick<IncomingMessage, 'headers'>): Format {
  let best: Format = 'text'
  let bestWeight = 0
  for (const range of (req.headers.accept ?? '').toLowerCase().split(',')) {
    const [type = '', ...parameters] = range.split(';').map((part) => part.trim())
    const format = formats.get(type)
    const weight = Number(parameters.find((part) => part.startsWith('q='))?.slice(2) ?? 1)
    if (format && weight > bestWeight) [best, bestWeight] = [format, weight]
  }
  return best
}
