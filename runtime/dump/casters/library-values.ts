// Libraries' numbers, dates and ids. Each is known by the mark that its library gives it, not by its name.
import { asText, callBase, dataAt, own } from '../reflect'
import type { Caster, Subject } from '../view'

type Line = (subject: Subject) => [type: string, summary: unknown] | false | undefined

const tagOf = (value: object): string => asText(dataAt(value, Symbol.toStringTag)) ?? ''

function luxon({ value }: Subject): ReturnType<Line> {
  const type = ['DateTime', 'Duration', 'Interval'].find((name) => own(value, `isLuxon${name}`) === true)
  if (!type) return undefined
  const invalid = own(value, 'invalid')
  if (invalid) return [type, `Invalid ${type}: ${asText(own(invalid, 'reason'))}`]
  const zone = asText(dataAt(value, '_zone', 'zoneName'))
  return [type, `${callBase(value, 'toISO')}${zone ? `[${zone}]` : ''}`]
}

const LINES: Line[] = [
  ({ value }) =>
    dataAt(value, 'toStringTag') === '[object Decimal]' && ['Decimal', callBase(value, 'valueOf')],
  luxon,
  ({ value }) =>
    dataAt(value, '$isDayjsObject') === true && [
      'Dayjs',
      callBase(value, 'format', 'YYYY-MM-DDTHH:mm:ss.SSSZ'),
    ],
  ({ value }) => tagOf(value).startsWith('Temporal.') && [tagOf(value), callBase(value, 'toString')],
  ({ value, shape }) =>
    shape.classNames.includes('BSONValue') &&
    ['ObjectId', 'Decimal128', 'Long', 'UUID'].includes(shape.type) && [
      shape.type,
      callBase(value, shape.type === 'UUID' ? 'toHexString' : 'toString'),
    ],
]

export const castLibraryValue: Caster = (subject) => {
  for (const line of LINES) {
    const found = line(subject)
    if (found && typeof found[1] === 'string') return { kind: 'value', type: found[0], summary: found[1] }
  }
  return undefined
}
