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

const DAY_MS = 86_400_000
const MAX_CACHED_DAYS = 4000
const days = new Map<number, string>()
const [ZERO, COLON, POINT, Z] = [48, 58, 46, 90]

/** As `toISOString`, which takes several times as long as reading a whole small object. */
function dateText(date: Date): string {
  const time = Date.prototype.getTime.call(date)
  if (Number.isNaN(time)) return 'Invalid Date'
  const number = Math.floor(time / DAY_MS)
  const ms = time - number * DAY_MS
  let day = days.get(number)
  if (!day) {
    if (days.size >= MAX_CACHED_DAYS) days.clear()
    day = Date.prototype.toISOString.call(date).slice(0, -'00:00:00.000Z'.length)
    days.set(number, day)
  }
  const hour = (ms / 3_600_000) | 0
  const digit = (count: number, base = 10): number => ZERO + ((count | 0) % base)
  // biome-ignore format: a line for each field
  return day + String.fromCharCode(
    digit(hour / 10), digit(hour), COLON,
    digit(ms / 600_000, 6), digit(ms / 60_000), COLON,
    digit(ms / 10_000, 6), digit(ms / 1000), POINT,
    digit(ms / 100), digit(ms / 10), digit(ms), Z,
  )
}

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
  if (types.isDate(value)) {
    const [summary, keys] = [dateText(value), Reflect.ownKeys(value)]
    return keys.length || subject.shape.prototypes[0] !== Date.prototype
      ? line(summary, keys)
      : { kind: 'value', type: subject.shape.type, summary }
  }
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
