// Controls, line and paragraph separators, the marks that reorder text, and halves of a surrogate pair.
const UNSAFE = /[\p{Cc}\p{Cs}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu
const NAMED: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' }

function visible(character: string): string {
  const code = character.charCodeAt(0)
  const hex = code.toString(16)
  return NAMED[character] ?? (code < 0x100 ? `\\x${hex.padStart(2, '0')}` : `\\u${hex.padStart(4, '0')}`)
}

/** `text` as one line that cannot move the cursor, change a colour or reorder what is around it. */
export const terminalText = (text: string): string => text.replace(UNSAFE, visible)
