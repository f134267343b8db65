import { types } from 'node:util'
import { membersOf } from '../members'
import { propertyList } from '../properties'
import { asText, builtInGet, dataAt } from '../reflect'
import { isNodeErrorMark } from '../shape'
import { type Caster, fieldsOf, joined, listOf } from '../view'

export const castError: Caster = (subject) => {
  const { value, shape, reading } = subject
  if (!types.isNativeError(value) && !shape.classNames.includes('Error')) return undefined
  const stack = propertyList(value, Object.hasOwn(value, 'stack') ? ['stack'] : [], reading)
  if (shape.classNames.includes('DOMException') && !shape.proxied) {
    const [name, message, code] = ['name', 'message', 'code'].map((key) =>
      builtInGet(DOMException.prototype, key, value),
    )
    const keys = Object.getOwnPropertyNames(value).filter((key) => key !== 'stack')
    const builtIn = fieldsOf({ name, message, code }).filter(({ key }) => !keys.includes(key as string))
    const attributes = [listOf(builtIn), propertyList(value, keys, reading), stack].reduce(joined)
    return { kind: 'error', summary: asText(message), attributes }
  }
  // The stack is the longest row, so it comes after those that say what went wrong.
  const { attributes, methods } = membersOf(
    subject,
    Reflect.ownKeys(value).filter((key) => key !== 'stack' && !isNodeErrorMark(key)),
  )
  const summary = asText(dataAt(value, 'message')) || undefined
  return { kind: 'error', summary, attributes: joined(attributes, stack), methods }
}
