import type { Node } from '@babel/types'
import { type Builders, build, type Code, type Statement } from '../rules/code'
import { quote } from '../syntax/quote'

/** Text to write, or source to leave where it is. */
export type Piece = string | Node

const joined = (items: Piece[][], separator: string): Piece[] =>
  items.flatMap((item, index) => (index ? [separator, ...item] : item))

const listed = (items: Code[]): Piece[] => joined(items.map(printCode), ', ')

const codes: Builders<Code, Piece[]> = {
  source: ({ node }) => [node],
  name: ({ name }) => [name],
  literal: ({ value }) => [quote(value)],
  identity: () => ['x => x'],
  group: ({ inner }) => ['(', ...printCode(inner), ')'],
  member: ({ object, key }) => [...printCode(object), typeof key === 'number' ? `[${key}]` : `.${key}`],
  call: ({ callee, items }) => [...printCode(callee), '(', ...listed(items), ')'],
  sequence: ({ items }) => listed(items),
  array: ({ items }) => ['[', ...listed(items), ']'],
  object: ({ entries }) => {
    const properties = entries.map(([key, value]) => [`${key}: `, ...printCode(value)])
    return entries.length ? ['{ ', ...joined(properties, ', '), ' }'] : ['{}']
  },
}

const statements: Builders<Statement, Piece[]> = {
  expression: ({ code }) => printCode(code),
  nothing: () => ['{}'],
  var: ({ name, code }) => [`var ${name} = `, ...printCode(code)],
  import: ({ name, from }) => [`import * as ${name} from ${quote(from)}`],
  export: ({ name, as }) => [`export { ${name} as ${/^[\w$]+$/.test(as) ? as : quote(as)} }`],
}

export const printCode = (code: Code): Piece[] => build(codes, code)

/** Without a semicolon after the last. */
export const printStatements = (list: Statement[]): Piece[] =>
  joined(
    list.map((statement) => build(statements, statement)),
    '; ',
  )
