// Text cut into pieces to colour. The pieces, joined, are always the text.

export type Colour = 'string' | 'number' | 'keyword' | 'function' | 'type' | 'comment'
export type Piece = [text: string, colour?: Colour]

/** Deeper levels are indented no further, or a text of nothing but brackets would grow with its square. */
const MAX_INDENT = 24

export const lineBreak = (depth: number): string =>
  `\n${'  '.repeat(Math.max(0, Math.min(depth, MAX_INDENT)))}`

function colouring(rules: [RegExp, Colour?][]): (text: string) => Piece[] {
  const pattern = new RegExp(`${rules.map(([{ source }]) => `(${source})`).join('|')}|\\s+|[^]`, 'g')
  return (text) =>
    Array.from(text.matchAll(pattern), ([piece, ...groups]) => [
      piece,
      rules[groups.findIndex((group) => group !== undefined)]?.[1],
    ])
}

const SCRIPT_KEYWORDS =
  'async|await|break|case|catch|class|const|continue|default|else|export|extends|false|finally|for|from|function|' +
  'if|import|in|let|new|null|of|return|static|switch|this|throw|true|try|typeof|undefined|var|while|yield'

export const scriptPieces = colouring([
  [/\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|^\s*\*[ /].*/, 'comment'],
  [/"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\.|[^`\\])*`/, 'string'],
  [/\d[\w.]*/, 'number'],
  [new RegExp(`(?<!\\.)(?:${SCRIPT_KEYWORDS})\\b`), 'keyword'],
  [/[\w$]+(?=\()/, 'function'],
  [/[\w$]+/],
])

export const shellPieces = colouring([
  [/'[^']*'/, 'string'],
  [/#.*/, 'comment'],
  [/--?[\w-]+/, 'keyword'],
  [/\\.|[\w-]+/],
])

export const jsonPieces = colouring([
  [/"(?:\\.|[^"\\])*"(?=\s*:)/, 'type'],
  [/"(?:\\.|[^"\\])*"?/, 'string'],
  [/-?\d[\w.+-]*/, 'number'],
  [/[a-z]+/, 'keyword'],
])
