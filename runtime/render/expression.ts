import { escapeHtml } from './escape'

const KEYWORDS =
  'as|async|await|class|delete|false|function|in|instanceof|new|null|return|satisfies|this|true|typeof|undefined|void|yield'

// A colour is all that hangs on a token, so this need not parse: what it does not know stays plain.
const TOKENS = Object.entries({
  comment: /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/,
  string: /"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?|`(?:\\.|[^`\\])*`?/,
  number: /\d[\w.]*/,
  keyword: new RegExp(`(?<![^.]\\.)(?:${KEYWORDS})(?![\\p{IDC}$])`, 'u'),
  call: /[\p{IDS}$_][\p{IDC}$]*(?=\()/u,
  name: /[\p{IDS}$_][\p{IDC}$]*/u,
})

const TOKEN = new RegExp(`${TOKENS.map(([, { source }]) => `(${source})`).join('|')}|[^]`, 'gu')

/** Source text as coloured markup. */
export function highlightExpression(source: string): string {
  return source.replaceAll('\r\n', '\n').replace(TOKEN, (text: string, ...groups: unknown[]) => {
    const kind = TOKENS.find((_, index) => groups[index] !== undefined)?.[0]
    return kind && kind !== 'name'
      ? `<span class="syntax-${kind}">${escapeHtml(text)}</span>`
      : escapeHtml(text)
  })
}
