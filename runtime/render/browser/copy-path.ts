import { isIdentifier, isIndex, knownSymbol, primitiveLiteral, quote } from './literals'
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
  const test = `(symbol) => String(symbol) === ${quote(key)}`
  return `${base}[Object.getOwnPropertySymbols(${base}).find(${test})]`
}

const typeOf = (row: Row): string => textOf(cellOf(row, 'em'))

function entryStep(from: string, row: Row, map: Row): string | undefined {
  const literal = cellOf(row, 'b')?.firstElementChild
  if (literal) return `${from}.get(${primitiveLiteral(literal)})`
  return typeOf(map) === 'WeakMap' ? undefined : `[...${from}][${positionOf(row, map)}]`
}

function indexStep(from: string, index: string, owner: Row): string {
  if (owner.dataset.kind === 'set') return `[...${from}][${index}]`
  if (typeOf(owner) === 'DataView') return `${from}.getUint8(${index})`
  return `${/^(?:Shared)?ArrayBuffer$/.test(typeOf(owner)) ? `new Uint8Array(${from})` : from}[${index}]`
}

/** What holds a member: a static one lives on the class, and a class's other methods on its prototype. */
function holderOf(from: string, row: Row, owner: Row): string {
  const isClass = owner.dataset.kind === 'function'
  if (row.classList.contains('static')) return isClass ? from : `${from}.constructor`
  return isClass && row.closest('details')?.className === 'methods' ? `${from}.prototype` : from
}

function step(from: string, row: Row, owner: Row): string | undefined {
  const has = (flag: string): boolean => row.classList.contains(flag)
  if (has('virtual') || has('gap')) return undefined
  if (has('entry')) return entryStep(from, row, owner)
  const key = textOf(cellOf(row, 'b'))
  if (owner.dataset.kind === 'pair') return `${from}[${key === 'key' ? 0 : 1}]`
  const base = holderOf(from, row, owner)
  if (has('symbol'))
    return symbolStep(base, key, has('inherited') || row.closest('details')?.className === 'methods')
  if (has('private') || isIdentifier(key)) return `${base}.${key}`
  return isIndex(key) ? indexStep(base, key, owner) : `${base}[${quote(key)}]`
}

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
