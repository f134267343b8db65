// The terse rows of a long dump come without their type and length, which are put back here.
import { element } from './element'
import { childrenOf, type Row, textOf } from './rows'

export const UNLABELLED = '.tree :is(li > :is(q, var, kbd), summary > em):last-child'

export function addLabel(cell: Element): void {
  const text = textOf(cell)
  const counted = (count: number): string => (count < 1000 ? `${count}` : count.toLocaleString('en-US'))
  const label = (words: string): HTMLElement => element('i', {}, words)
  if (cell.localName === 'q') cell.after(' ', label(`string(${counted(text.length)})`))
  else if (cell.localName === 'var') cell.after(' ', label('number'))
  else if (text === 'true' || text === 'false') cell.after(' ', label('boolean'))
  else if (text === 'Object' || text === 'Array') {
    const size = counted(childrenOf(cell.closest('li') as Row).length)
    cell.after(label(text === 'Object' ? `{${size}}` : `(${size})`))
  }
}
