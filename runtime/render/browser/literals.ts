import { textOf } from './rows'

export const isIdentifier = (text: string): boolean => /^[A-Za-z_$][\w$]*$/.test(text)

export const isIndex = (text: string): boolean => /^(?:0|[1-9]\d{0,14})$/.test(text)

/** A string literal in which nothing is invisible. */
export const quote = (text: string): string =>
  JSON.stringify(text).replace(/(?! )[\p{Cc}\p{Z}\p{DI}]/gu, (unseen) => {
    const hex = (unseen.codePointAt(0) as number).toString(16)
    return hex.length > 4 ? `\\u{${hex}}` : `\\u${hex.padStart(4, '0')}`
  })

export const comment = (text: string): string => `/* ${text.replaceAll('*/', '* /').replace(/\s+/g, ' ')} */`

const symbolDescription = (text: string): string => text.slice('Symbol('.length, -1)

/** `Symbol.iterator` for `Symbol(Symbol.iterator)`: the only symbols that can be named again. */
export const knownSymbol = (text: string): string | undefined => /^Symbol\((Symbol\.\w+)\)$/.exec(text)?.[1]

export const symbolLiteral = (text: string): string =>
  knownSymbol(text) ?? `Symbol(${quote(symbolDescription(text))})`

export const missing = (reason: string): string => `undefined ${comment(reason)}`

/** JavaScript for the primitive in a `q`, `var` or `kbd`. */
export function primitiveLiteral(cell: Element): string {
  const text = textOf(cell)
  if (cell.localName === 'q') return quote(text)
  if (text.startsWith('Symbol')) return symbolLiteral(text)
  // Only the first digits of a huge BigInt are shown.
  return text.includes('…') ? missing(text) : text
}
