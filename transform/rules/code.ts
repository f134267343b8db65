// The few forms of code that the rules write. Each front end builds them in its own compiler's terms.
import type { Node } from '@babel/types'

export type Code =
  /** A piece of the user's source, kept. Pieces always stay in their order. */
  | { kind: 'source'; node: Node }
  | { kind: 'name'; name: string }
  | { kind: 'literal'; value: string | number | null }
  /** `x => x` */
  | { kind: 'identity' }
  | { kind: 'group'; inner: Code }
  | { kind: 'member'; object: Code; key: string | number }
  | { kind: 'call'; callee: Code; items: Code[] }
  | { kind: 'sequence'; items: Code[] }
  | { kind: 'array'; items: Code[] }
  | { kind: 'object'; entries: [key: string, value: Code][] }

export type Statement =
  | { kind: 'expression'; code: Code }
  /** `{}` */
  | { kind: 'nothing' }
  | { kind: 'var'; name: string; code: Code }
  /** `import * as name from` */
  | { kind: 'import'; name: string; from: string }
  | { kind: 'export'; name: string; as: string }

/** A table with one builder for each kind of code or statement. */
export type Builders<Form extends { kind: string }, Result> = {
  [Kind in Form['kind']]: (form: Extract<Form, { kind: Kind }>) => Result
}

export function build<Form extends { kind: string }, Result>(
  table: Builders<Form, Result>,
  form: Form,
): Result {
  return (table[form.kind as Form['kind']] as (form: Form) => Result)(form)
}

export const identity: Code = { kind: 'identity' }
export const source = (node: Node): Code => ({ kind: 'source', node })
export const name = (name: string): Code => ({ kind: 'name', name })
export const literal = (value: string | number | null): Code => ({ kind: 'literal', value })
export const group = (inner: Code): Code => ({ kind: 'group', inner })
export const member = (object: Code, key: string | number): Code => ({ kind: 'member', object, key })
export const call = (callee: Code, ...items: Code[]): Code => ({ kind: 'call', callee, items })
export const array = (items: Code[]): Code => ({ kind: 'array', items })
export const object = (entries: [string, Code][]): Code => ({ kind: 'object', entries })

/** A sequence of one is that one. */
export const sequence = (items: Code[]): Code =>
  items.length === 1 ? (items[0] as Code) : { kind: 'sequence', items }

/** The pieces of source that a replacement keeps. */
export function keptBy(form: Code | Statement): Node[] {
  if (form.kind === 'source') return [form.node]
  if (form.kind === 'group') return keptBy(form.inner)
  if (form.kind === 'expression') return keptBy(form.code)
  return form.kind === 'member' ? keptBy(form.object) : 'items' in form ? form.items.flatMap(keptBy) : []
}
