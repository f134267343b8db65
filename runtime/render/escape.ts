const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
}

const NEEDS_WORK = /[^ !#-%(-;=?-~]/
// An emoji is matched whole, so that the joiners and selectors inside it are left alone.
const EMOJI = String.raw`\p{ExtPict}[\ufe0f\p{EMod}]?(?:\u200d\p{ExtPict}[\ufe0f\p{EMod}]?)*`
const UNSEEN = String.raw`(?![\t\n ])[\p{Cc}\p{Cs}\p{Z}\p{DI}\ufff9-\ufffb]`
const SPECIAL = new RegExp(`[&<>"']|(${EMOJI})|${UNSEEN}`, 'gu')

function spelled(character: string): string {
  if (character === '\r') return '\\r'
  const hex = (character.codePointAt(0) as number).toString(16)
  return hex.length > 4 ? `\\u{${hex}}` : `\\u${hex.padStart(4, '0')}`
}

function escaper(unseen: (character: string) => string): (text: string) => string {
  const replace = (match: string, emoji?: string): string => emoji ?? ENTITIES[match] ?? unseen(match)
  return (text) => (NEEDS_WORK.test(text) ? text.replace(SPECIAL, replace) : text)
}

/**
 * Text for an element or a quoted attribute. What a browser would drop, hide or obey (NUL, a lone surrogate,
 * a zero-width space, a bidi control) is spelled as its JavaScript escape.
 */
export const escapeHtml: (text: string) => string = escaper((character) =>
  character === '\r' ? '&#13;' : spelled(character),
)

/** As `escapeHtml`, for an element only. Each escape is in a `<u>`, which tells it from a typed backslash. */
export const escapeValue: (text: string) => string = escaper((character) => `<u>${spelled(character)}</u>`)

/** Markup that reads the same in a page of any ASCII-based charset. */
export const asciiHtml = (html: string): string =>
  html.replace(/\P{ASCII}/gu, (character) => `&#${character.codePointAt(0)};`)
