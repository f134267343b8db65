import { propertyList } from '../properties'
import { asText, callBase, dataAt } from '../reflect'
import { type Caster, fieldsOf, joined, listOf } from '../view'

/** Formatters, collators and locales have no properties: all that they hold is inside the engine. */
export const castIntl: Caster = ({ value, shape, reading }) => {
  if (shape.classes.length || shape.methods.length) return undefined
  const type = asText(dataAt(value, Symbol.toStringTag))
  if (!type?.startsWith('Intl.')) return undefined
  if (type === 'Intl.Locale') return { kind: 'value', type, summary: callBase(value, 'toString') as string }
  const options = fieldsOf(callBase(value, 'resolvedOptions') as Record<string, unknown>, ['virtual'])
  return {
    kind: 'object',
    type,
    attributes: joined(listOf(options), propertyList(value, Reflect.ownKeys(value), reading)),
  }
}
