import { editor } from './literals'
import { learn, MASK, type Secrets } from './secrets'

const NAMED = /\s(?:name|id|key)=["']?([^"'\s>]{1,100})/gi
const VALUE = /(\s(?:value|content)=)(?:"([^"]*)"?|'([^']*)'?|([^\s>]+))/gi
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", '#39': "'" }

function learnMarkup(secrets: Secrets, text: string): void {
  const plain = text.trim().replace(/&(amp|lt|gt|quot|apos|#39);/g, (_, name) => ENTITIES[name] as string)
  learn(secrets, plain)
}

/** `<input name="csrf" value="...">` and `<meta name="api-key" content="...">`. */
function maskAttributes(attributes: string, secrets: Secrets): string {
  return attributes.replace(VALUE, (whole, start, double, single, bare) => {
    const value = double ?? single ?? bare
    learnMarkup(secrets, value)
    return value ? `${start}"${MASK}"` : whole
  })
}

/** Masks XML and HTML: the content of `<password>`, and the value of an element with a secret name. */
export function maskMarkup(text: string, secrets: Secrets): string {
  const { isSecretKey } = secrets
  const edits = editor(text)
  const tag = /<([a-z_][\w:.-]{0,100})(\s(?:[^<>=]+|="[^"<]*"|=)*)?(>?)/gi
  for (let match = tag.exec(text); match; match = tag.exec(text)) {
    const [, name = '', attributes = '', close] = match
    if (!attributes && !close) continue
    const isNamed = [...attributes.matchAll(NAMED)].some(([, key]) => isSecretKey(key as string))
    const masked = isNamed ? maskAttributes(attributes, secrets) : attributes
    const start = tag.lastIndex
    if (masked !== attributes) edits.replace(match.index, start, `<${name}${masked}${close}`)
    // `<field name="password">` holds its value, and `<div id="auth">` only more of the page.
    const holdsValue = isNamed && /^(?:textarea|field|param|parameter|property|entry|string)$/i.test(name)
    if (attributes.endsWith('/') || !(holdsValue || isSecretKey(name.slice(name.indexOf(':') + 1)))) continue
    const found = text.indexOf(`</${name}`, start)
    const end = found < 0 ? text.length : found
    const content = text.slice(start, end)
    for (const piece of content.split(/<!\[CDATA\[|\]\]>|<[^<>]*>/)) learnMarkup(secrets, piece)
    if (content) edits.replace(start, end, MASK)
    tag.lastIndex = end
  }
  return edits.done()
}
