const MASK = '***'
const URL_CREDENTIALS = /(:\/\/)[^\s/?#]{1,400}(?=@)/g
// Matches the separator and looks back for the key, so that text without separators costs one pass.
const KEY = /(?:=|:|%3D)(?<=([\p{L}\p{N}_.%[\]-]{1,64})(\\?["']?) ?(=|:|%3D))( {0,4})/giu
const QUOTED = /"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?/sy
/** A string of JSON that is itself inside a string: `\"text\"`. */
const ESCAPED_QUOTED = /\\"(?:\\\\(?:\\.|[^\\])|\\[^"]|[^\\"])*(?:\\")?/sy
const STRING_OR_BRACKET = new RegExp(`${ESCAPED_QUOTED.source}|${QUOTED.source}|[[\\]{}]`, 'gs')
const JSON_VALUE = /[^,}\]\r\n]*/y
const REST_OF_LINE = /[^\r\n]*/y
const PARAMETER = /[^\s&#]*/y

const decoded = (key: string): string =>
  key.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)))

/** The length of the array or object that opens at `start`, if one does. One that never closes takes the rest. */
function nestedLength(text: string, start: number): number {
  if (text[start] !== '[' && text[start] !== '{') return 0
  let depth = 0
  STRING_OR_BRACKET.lastIndex = start
  for (let token = STRING_OR_BRACKET.exec(text); token; token = STRING_OR_BRACKET.exec(text)) {
    if (token[0] === '[' || token[0] === '{') depth++
    else if ((token[0] === ']' || token[0] === '}') && --depth === 0) return token.index + 1 - start
  }
  return text.length - start
}

/** `text` without the secrets that it holds as a URL's credentials, `key=value`, `Key: value` or JSON. */
export function maskText(text: string, isSecret: (key: string) => boolean): string {
  let masked = ''
  let copied = 0
  for (const match of text.matchAll(KEY)) {
    const [whole, key = '', quote, separator, space] = match
    const start = match.index + whole.length
    if (start <= copied || !isSecret(decoded(key))) continue
    const opening = /^(?:\\?"|')/.exec(text.slice(start, start + 2))?.[0] ?? ''
    // Neither `token.js:12` nor `TokenError: expired` gives a key a value.
    if (separator === ':' && !quote && (!(space || opening) || key.endsWith('Error'))) continue
    const afterColon = quote ? JSON_VALUE : REST_OF_LINE
    const quoted = opening.length > 1 ? ESCAPED_QUOTED : QUOTED
    const pattern = opening ? quoted : separator === ':' ? afterColon : PARAMETER
    pattern.lastIndex = start
    const length = Math.max(pattern.exec(text)?.[0].length ?? 0, nestedLength(text, start))
    if (!length) continue
    masked += text.slice(copied, start) + opening + MASK + opening
    copied = start + length
  }
  return (masked + text.slice(copied)).replace(URL_CREDENTIALS, `$1${MASK}`)
}
