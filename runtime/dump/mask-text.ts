const MASK = '***'
const URL_CREDENTIALS = /(:\/\/)[^\s/?#]{1,400}(?=@)/g
// Matches the separator and looks back for the key, so that text without separators costs one pass.
const KEY = /(?:=|:|%3D)(?<=([\p{L}\p{N}_.%[\]-]{1,64})(\\?["']?) ?(=|:|%3D))( {0,4})/giu
const QUOTED = /"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?/sy
const JSON_VALUE = /\[[^\]]*\]?|\{[^}]*\}?|[^,}\]\r\n]*/y
const REST_OF_LINE = /[^\r\n]*/y
const PARAMETER = /[^\s&#]*/y

const decoded = (key: string): string =>
  key.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)))

/** `text` without the secrets that it holds as a URL's credentials, `key=value`, `Key: value` or JSON. */
export function maskText(text: string, isSecret: (key: string) => boolean): string {
  let masked = ''
  let copied = 0
  for (const match of text.matchAll(KEY)) {
    const [whole, key = '', quote, separator, space] = match
    const start = match.index + whole.length
    if (start <= copied || !isSecret(decoded(key))) continue
    const quoted = text[start] === '"' || text[start] === "'"
    // Neither `token.js:12` nor `TokenError: expired` gives a key a value.
    if (separator === ':' && !quote && (!(space || quoted) || key.endsWith('Error'))) continue
    const afterColon = quote ? JSON_VALUE : REST_OF_LINE
    const pattern = quoted ? QUOTED : separator === ':' ? afterColon : PARAMETER
    pattern.lastIndex = start
    const length = pattern.exec(text)?.[0].length
    if (!length) continue
    masked += text.slice(copied, start) + (quoted ? text[start] + MASK + text[start] : MASK)
    copied = start + length
  }
  return (masked + text.slice(copied)).replace(URL_CREDENTIALS, `$1${MASK}`)
}
