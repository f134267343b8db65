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

/** `Symbol(a)` gives `a`. */
export const symbolDescription = (text: string): string => /\((.*)\)$/s.exec(text)?.[1] ?? text

/** The expression for a symbol that can be named again: a well-known one, or one from the registry. */
export function knownSymbol(text: string): string | undefined {
  const description = symbolDescription(text)
  if (text.startsWith('Symbol.for(')) return `Symbol.for(${quote(description)})`
  return /^Symbol\.\w+$/.test(description) ? description : undefined
}

export const symbolLiteral = (text: string): string =>
  knownSymbol(text) ?? `Symbol(${quote(symbolDescription(text))})`

/** JavaScript for the primitive in a `q`, `var` or `code`. */
export function primitiveLiteral(cell: Element): string {
  const text = textOf(cell)
  if (cell.localName === 'q') return quote(text)
  return text.startsWith('Symbol') ? symbolLiteral(text) : text
}
