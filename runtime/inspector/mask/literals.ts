// Reading strings and brackets in text that looks like JSON, and may be cut or malformed.
import { learn, type Secrets } from './secrets'

const BACKSLASH = 92
const ESCAPES: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' }

/**
 * The index of the quote that closes a string whose content starts at `from`, or the text's length. In JSON
 * within a JSON string the quotes are escaped themselves: `escapes` is how many backslashes the opening one had.
 */
export function closingQuote(text: string, from: number, quote: string, escapes = 0): number {
  for (let at = text.indexOf(quote, from); at >= 0; at = text.indexOf(quote, at + 1)) {
    let count = 0
    while (at - count > from && text.charCodeAt(at - count - 1) === BACKSLASH) count++
    if (count % (2 * escapes + 2) === escapes) return at - escapes
  }
  return text.length
}

/** The content of a string, with its escapes read. */
export const unescaped = (content: string): string =>
  content.includes('\\')
    ? content.replace(/\\(?:u([\da-f]{4})|(.))/gis, (_, code, character) =>
        code ? String.fromCharCode(Number.parseInt(code, 16)) : (ESCAPES[character] ?? character),
      )
    : content

/** Learns the strings and numbers in the object or array that opens at `start`, and gives the index after it. */
export function learnNested(text: string, start: number, secrets: Secrets): number {
  const token = /[[\]{}"']|-?\d[\d.e+-]*/gi
  const colon = /\s*:/y
  token.lastIndex = start
  let depth = 0
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const [found] = match
    if (found === '[' || found === '{') depth++
    else if (found === ']' || found === '}') {
      if (--depth === 0) return token.lastIndex
    } else if (found === '"' || found === "'") {
      const end = closingQuote(text, match.index + 1, found)
      token.lastIndex = colon.lastIndex = end + 1
      if (!colon.test(text)) learn(secrets, unescaped(text.slice(match.index + 1, end)))
    } else learn(secrets, found)
  }
  return text.length
}

/** Builds a text from another by replacing stretches of it, from left to right. */
export function editor(text: string): {
  replace(start: number, end: number, by: string): void
  done(): string
} {
  let result = ''
  let copied = 0
  return {
    replace(start, end, by) {
      result += text.slice(copied, start) + by
      copied = end
    },
    done: () => (result ? result + text.slice(copied) : text),
  }
}
