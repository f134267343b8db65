import { jsonPieces, lineBreak, type Piece } from './pieces'

const opens = (text?: string): boolean => text === '{' || text === '['
const closes = (text?: string): boolean => text === '}' || text === ']'

/**
 * Indents JSON, or the start of some, by changing its white space alone. Parsing would round big numbers,
 * reorder keys and drop repeated ones.
 */
export function formatJson(json: string): Piece[] {
  const formatted: Piece[] = []
  let depth = 0
  let before: string | undefined
  let gap = ''
  for (const piece of jsonPieces(json)) {
    const [text] = piece
    if (/^[ \t\r\n]+$/.test(text)) {
      gap = text
      continue
    }
    if (closes(text)) depth--
    if (before === ',' || opens(before) !== closes(text)) formatted.push([lineBreak(depth)])
    else if (before === ':') formatted.push([' '])
    // Only in what is not JSON after all, where `1 2` must not become `12`.
    else if (before && gap && !/^[,:\]}]$/.test(text)) formatted.push([gap])
    formatted.push(piece)
    if (opens(text)) depth++
    before = text
    gap = ''
  }
  return formatted
}

export function isJson(text: string): boolean {
  try {
    JSON.parse(text)
    return true
  } catch {
    return false
  }
}
