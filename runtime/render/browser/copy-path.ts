import { isIdentifier, isIndex, knownSymbol, primitiveLiteral, quote, symbolDescription } from './literals'
import { cellOf, childrenOf, isSection, parentOf, type Row, textOf } from './rows'

/** The dump's expression, in parentheses unless a `.key` after it already applies to all of it. */
function asOperand(expression: string): string {
  let outline = expression.replace(/"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'/g, '""')
  if (/[`/]/.test(outline)) return outline.includes('//') ? `(${expression}\n)` : `(${expression})`
  for (let before = ''; before !== outline; ) {
    before = outline
    outline = outline.replace(/\([^()[\]]*\)|\[[^()[\]]*\]/g, '@')
  }
  const isChain = /^(?!await@|typeof@|void@|yield@|new@)(?:[A-Za-z_$][\w$]*|@)(?:\s*\??\.[#\w$]+|\?\.@|@)*$/
  return isChain.test(outline) ? expression : `(${expression})`
}

/** A row's place in its Map or Set, counting those that `indexRange` left out. */
function positionOf(row: Row, parent: Row): number {
  const siblings = childrenOf(parent)
  return siblings
    .slice(0, siblings.indexOf(row))
    .reduce((sum, { dataset }) => sum + Number(dataset.before ?? 1), 0)
}

function symbolStep(base: string, key: string, inherited: boolean): string | undefined {
  const known = knownSymbol(key)
  if (known) return `${base}[${known}]`
  if (inherited) return undefined
  const test = `(symbol) => symbol.description === ${quote(symbolDescription(key))}`
  return `${base}[Object.getOwnPropertySymbols(${base}).find(${test})]`
}

function step(from: string, row: Row, owner: Row): string | undefined {
  const has = (flag: string): boolean => row.classList.contains(flag)
  const keyCell = cellOf(row, 'b')
  const key = textOf(keyCell)
  if (has('entry')) {
    const literal = keyCell?.firstElementChild
    return literal ? `${from}.get(${primitiveLiteral(literal)})` : `[...${from}][${positionOf(row, owner)}]`
  }
  if (owner.dataset.kind === 'set' && isIndex(key)) return `[...${from}][${key}]`
  if (has('virtual') || !keyCell) return undefined
  if (nodeIsPair(owner)) return `${from}[${key === 'key' ? 0 : 1}]`
  const base = has('static') && owner.dataset.kind !== 'function' ? `${from}.constructor` : from
  if (has('symbol')) return symbolStep(base, key, has('inherited'))
  if (has('private') || isIdentifier(key)) return `${base}.${key}`
  return `${base}[${isIndex(key) ? key : quote(key)}]`
}

const nodeIsPair = (row: Row): boolean => row.dataset.kind === 'pair'

function operandOf(row: Row): string | undefined {
  const path = pathOf(row)
  return path && !parentOf(row) ? asOperand(path) : path
}

/** JavaScript that reads this row's value, from the dumped expression. A row that a caster made up has none. */
export function pathOf(row: Row): string | undefined {
  const parent = parentOf(row)
  if (!parent) return row.parentElement?.dataset.name ?? 'value'
  if (isSection(row)) return pathOf(parent)
  const owner = isSection(parent) ? (parentOf(parent) as Row) : parent
  const from = operandOf(owner)
  return from && step(from, row, owner)
}
