// Masks text of no known format by what stands before each `=` and `:`. Every search here either is bounded or
// moves the scan past what it read, so the time is linear.
import { closingQuote, editor, learnNested, unescaped } from './literals'
import { maskMarkup } from './markup'
import { decodeComponent, learn, learnEncoded, MASK, type Secrets } from './secrets'

/** Read backwards from a separator: `"key"`, `\"key\"`, `&quot;key&quot;`, or a bare `user[key]` or `(key)`. */
const KEY =
  /(?<=(?:["'`]([^"'`\n]{1,100}?)(\\{0,7}["'`])\]?|([\p{L}\p{N}_.%[\]-]{1,100})(?:(&quot;)|\))?)\s{0,20})/uy
const OPENING = /[ \t]{0,20}(?:(\\{0,7})(["'`]|&quot;)|([[{(]))?/y
const AFTER_EQUALS = /[^\s&;"'<>]*/y
const AFTER_COLON = /[^\r\n"'<>,}]*/y
const CREDENTIALS = /(:\/\/)([^\s/?#"'<>\\]+)@/g

/** Takes `user:password` out of each URL, whatever `sensitiveKeys` says. */
export function maskCredentials(text: string, secrets: Secrets): string {
  if (!text.includes('@')) return text
  return text.replace(CREDENTIALS, (_, start, credentials: string) => {
    learnEncoded(secrets, credentials.slice(credentials.indexOf(':') + 1))
    return `${start}${MASK}@`
  })
}

/** Learns a value that may start with its scheme, as `Bearer abc` does. */
export function learnCredential(secrets: Secrets, value: string): void {
  learnEncoded(secrets, value)
  const [, scheme, credential] = /^(\w+) +(\S+)$/.exec(value) ?? []
  if (!credential) return
  learn(secrets, credential)
  if (scheme?.toLowerCase() !== 'basic') return
  const pair = Buffer.from(credential, 'base64').toString()
  const colon = pair.indexOf(':')
  if (colon >= 0) for (const half of [pair.slice(0, colon), pair.slice(colon + 1)]) learn(secrets, half)
}

/** `TokenError: expired`, `http://api:3000` and `token.js:12` are no keys with their values. */
const isProse = (text: string, key: string, at: number): boolean =>
  /(?:Error|Exception)\]?$/.test(key) ||
  (/^:\d/.test(text.slice(at, at + 2)) && /[./\\@]/.test(text.slice(Math.max(0, at - key.length - 1), at)))

/** Learns the value at `from`, and gives where it starts and ends and whether it has quotes of its own. */
function readValue(text: string, from: number, bare: RegExp, secrets: Secrets): [number, number, boolean] {
  OPENING.lastIndex = from
  const [, escapes = '', quote, bracket] = OPENING.exec(text) as RegExpExecArray
  const start = OPENING.lastIndex
  if (bracket && bracket !== '(') return [start - 1, learnNested(text, start - 1, secrets), false]
  if (quote || bracket) {
    const end = closingQuote(text, start, quote ?? ')', escapes.length)
    learnCredential(secrets, unescaped(text.slice(start, end)))
    return [start, end, true]
  }
  bare.lastIndex = start
  const value = (bare.exec(text) as RegExpExecArray)[0].trimEnd()
  learnCredential(secrets, value)
  return [start, value === 'null' ? start : start + value.length, false]
}

function maskPairs(text: string, secrets: Secrets): string {
  const edits = editor(text)
  const separator = /={1,3}>?|:=?/g
  for (let match = separator.exec(text); match; match = separator.exec(text)) {
    KEY.lastIndex = match.index
    const [, quoted, quote, bare, entity] = KEY.exec(text) ?? []
    const key = quoted ? unescaped(quoted) : bare && decodeComponent(bare)
    if (!key || !secrets.isSecretKey(key) || (bare && isProse(text, bare, match.index))) continue
    const rest = match[0] === ':' ? AFTER_COLON : AFTER_EQUALS
    const [start, end, hasQuotes] = readValue(text, separator.lastIndex, rest, secrets)
    const around = hasQuotes ? '' : (quote ?? entity ?? '')
    if (end > start) edits.replace(start, end, around + MASK + around)
    separator.lastIndex = end
  }
  return edits.done()
}

/** Masks `key=value`, `key: value`, `"key": "value"`, `<key>value</key>` and the credentials in URLs. */
export function maskText(text: string, secrets: Secrets): string {
  if (!/[:=<]/.test(text)) return text
  return maskPairs(maskCredentials(text.includes('<') ? maskMarkup(text, secrets) : text, secrets), secrets)
}
