// JSON is masked as text: parsing it and writing it again would round big numbers, reorder integer keys, drop
// repeated ones, and fail on a body that is cut.
import { closingQuote, editor, learnNested, unescaped } from './literals'
import { isPlainJson } from './plain-json'
import { learn, MASK, type Scrub, type Secrets } from './secrets'
import { learnCredential, maskText } from './text'

const MASKED = `"${MASK}"`
const COLON = /\s*:\s*|\s+(?=["\w])/y
const BARE_VALUE = /[^,\]}\r\n]*/y

/** Learns the value at `start` and gives the index after it; or `start`, where it is `null` or `""`. */
function learnValue(text: string, start: number, secrets: Secrets): number {
  const first = text[start]
  if (first === '{' || first === '[') return learnNested(text, start, secrets)
  if (first === '"' || first === "'") {
    const end = closingQuote(text, start + 1, first)
    learnCredential(secrets, unescaped(text.slice(start + 1, end)))
    return end === start + 1 ? start : end + 1
  }
  BARE_VALUE.lastIndex = start
  const value = (BARE_VALUE.exec(text) as RegExpExecArray)[0].trimEnd()
  learn(secrets, value)
  return value === 'null' ? start : start + value.length
}

/** Passes each string through `change`, and with `secrets` also masks the value of each secret key. */
function rewrite(text: string, change: Scrub, secrets?: Secrets): string {
  const edits = editor(text)
  for (let open = text.indexOf('"'); open >= 0; ) {
    const close = closingQuote(text, open + 1, '"')
    const content = unescaped(text.slice(open + 1, close))
    const changed = change(content)
    if (changed !== content) edits.replace(open + 1, close, JSON.stringify(changed).slice(1, -1))
    let next = close + 1
    COLON.lastIndex = next
    if (secrets && COLON.test(text) && secrets.isSecretKey(content)) {
      const start = COLON.lastIndex
      next = learnValue(text, start, secrets)
      if (next > start) edits.replace(start, next, MASKED)
    }
    open = text.indexOf('"', next)
  }
  return edits.done()
}

function parses(text: string): boolean {
  try {
    JSON.parse(text)
    return true
  } catch {
    return false
  }
}

/** Masks JSON, whole, cut or malformed, and changes nothing else in it. */
export function maskJson(text: string, secrets: Secrets): string {
  if (isPlainJson(text, secrets.isSecretKey)) return text
  const masked = rewrite(text, (content) => maskText(content, secrets), secrets)
  // A missing quote turns every later key into the space between strings.
  return parses(masked) ? masked : maskText(masked, secrets)
}

/** Hides known values in JSON, which stays JSON where the value stood as a number. */
export function scrubJson(text: string, scrub: Scrub): string {
  const scrubbed = scrub(text)
  // Other writers of JSON escape characters that JavaScript leaves as they are.
  if ((scrubbed === text && !/\\[u/]/.test(text)) || !parses(text)) return scrubbed
  return rewrite(text, scrub).replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.e+-]*/gi, (token) =>
    token[0] === '"' || scrub(token) === token ? token : MASKED,
  )
}
