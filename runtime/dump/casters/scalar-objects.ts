import { types } from 'node:util'
import { membersOf } from '../members'
import { createPrimitives } from '../primitives'
import { namedKeys } from '../properties'
import { builtInGet } from '../reflect'
import type { Caster, Subject, View } from '../view'

const REGEXP_FLAGS = Object.entries({
  hasIndices: 'd',
  global: 'g',
  ignoreCase: 'i',
  multiline: 'm',
  dotAll: 's',
  unicode: 'u',
  unicodeSets: 'v',
  sticky: 'y',
})

const dateText = (date: Date): string =>
  Number.isNaN(Date.prototype.getTime.call(date)) ? 'Invalid Date' : Date.prototype.toISOString.call(date)

// `flags` and `toString` read each flag through the object, where a subclass may have a getter.
function regExpText(pattern: RegExp): string {
  const flags = REGEXP_FLAGS.filter(([name]) => builtInGet(RegExp.prototype, name, pattern))
  return `/${builtInGet(RegExp.prototype, 'source', pattern)}/${flags.map(([, letter]) => letter).join('')}`
}

const BOXES: [(value: object) => boolean, () => unknown][] = [
  [types.isNumberObject, Number.prototype.valueOf],
  [types.isBooleanObject, Boolean.prototype.valueOf],
  [types.isBigIntObject, BigInt.prototype.valueOf],
  [types.isSymbolObject, Symbol.prototype.valueOf],
]

function boxedText({ value, reading }: Subject): string {
  const shown = createPrimitives(reading).value(BOXES.find(([is]) => is(value))?.[1].call(value))
  return typeof shown === 'object' && shown && 'text' in shown ? shown.text : String(shown)
}

/** Dates, regular expressions and boxed primitives. */
export const castScalarObject: Caster = (subject) => {
  const { value } = subject
  function line(summary: string, keys = Reflect.ownKeys(value)): View {
    // A date of fake timers leads to their whole clock, through its class.
    const { attributes, methods } = membersOf(
      subject,
      keys.filter((key) => key !== 'constructor'),
      false,
    )
    return { kind: 'value', summary, attributes, methods }
  }
  if (types.isDate(value)) return line(dateText(value))
  if (types.isRegExp(value)) {
    const keys = Reflect.ownKeys(value).filter((key) => key !== 'lastIndex' || value.lastIndex !== 0)
    return line(regExpText(value), keys)
  }
  if (types.isStringObject(value)) {
    return line(
      String.prototype.valueOf.call(value),
      namedKeys(value, value.length).filter((key) => key !== 'length'),
    )
  }
  return types.isBoxedPrimitive(value) ? line(boxedText(subject)) : undefined
}
