import { types } from 'node:util'
import { asText, own, sourceOf } from './reflect'

// Just enough of JavaScript's grammar to match brackets: comments, strings, regular expressions, words.
const TOKEN = new RegExp(
  [
    /\/\/[^\n]*|\/\*.*?\*\//,
    /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|`(?:[^`\\]|\\.)*`/,
    /(?=\/)(?<=(?:[=(,:!&|?[]|return)\s{0,8})\/(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\//,
    /[\p{ID_Continue}$#]+|\s+|=>|./u,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gsu',
)
const LONGEST_SOURCE = 200_000
const LONGEST_PARAMETERS = 300

const signatures = new WeakMap<object, string>()

/** The tokens of `source`, each with the number of brackets around it. Comments read as spaces. */
function* tokensOf(source: string): Generator<[text: string, depth: number]> {
  let depth = 0
  for (const [text] of source.slice(0, LONGEST_SOURCE).matchAll(TOKEN)) {
    if (/^[)\]}]$/.test(text)) depth--
    yield [/^(?:\s|\/[/*])/.test(text) ? ' ' : text, depth]
    if (/^[([{]$/.test(text)) depth++
  }
}

/** The parameters of a function as written, or of a class's own constructor. */
function parametersOf(source: string, isClass: boolean): string | undefined {
  const level = isClass ? 1 : 0
  let [earlier, previous] = ['', '']
  let written: string | undefined
  for (const [text, depth] of tokensOf(source)) {
    if (written !== undefined) {
      if (depth === level) return written.replace(/^ |,? ?$/g, '')
      if (written.length > LONGEST_PARAMETERS) return `${written}…`
      if (text !== ' ' || !written.endsWith(' ')) written += text.slice(0, LONGEST_PARAMETERS)
    } else if (depth === level && text !== ' ') {
      if (text === '=>' && !isClass) return previous
      if (text === '(' && (!isClass || (previous === 'constructor' && earlier !== '.'))) written = ''
      ;[earlier, previous] = [previous, text]
    }
  }
  return undefined
}

export const isClass = (callable: object): boolean => /^class\b(?!\s*\()/.test(sourceOf(callable))

function buildSignature(callable: object): string {
  const source = sourceOf(callable)
  const name = asText(own(callable, 'name')) ?? ''
  if (isClass(callable)) {
    const parent = asText(own(Object.getPrototypeOf(callable), 'name'))
    const parameters = source.includes('constructor') ? parametersOf(source, true) : undefined
    const heading = `class ${name || '(anonymous)'}${parameters === undefined ? '' : `(${parameters})`}`
    return parent ? `${heading} extends ${parent}` : heading
  }
  if (source.endsWith('{ [native code] }')) return `${name}(${own(callable, 'length') ? '…' : ''})`
  const prefix =
    (types.isAsyncFunction(callable) ? 'async ' : '') + (types.isGeneratorFunction(callable) ? '*' : '')
  return `${prefix}${name}(${parametersOf(source, false) ?? '…'})`
}

/** `async save(user, { force } = {})`, `class Admin(name) extends User`. */
export function signatureOf(callable: object): string {
  if (!signatures.has(callable)) signatures.set(callable, buildSignature(callable))
  return signatures.get(callable) as string
}
