import { FUNCTION_KEYS, sharedList, staticMembers } from '../members'
import { propertyList } from '../properties'
import { chainOf, isObject, own } from '../reflect'
import { isBuiltIn, isMethod, sharedKeys } from '../shape'
import { isClass, signatureOf } from '../signature'
import { type Caster, joined, type List } from '../view'

export const castFunction: Caster = ({ value, reading }) => {
  const summary = signatureOf(value)
  if (!isClass(value)) {
    const keys = Reflect.ownKeys(value).filter((key) => !FUNCTION_KEYS.includes(key as string))
    return {
      kind: 'function',
      summary,
      attributes: propertyList(value, isBuiltIn(value) ? [] : keys, reading),
    }
  }
  const classes = chainOf(value).filter((link) => typeof link === 'function' && !isBuiltIn(link))
  const [attributes, staticMethods] = staticMembers(classes, reading)
  function methods(): List {
    const prototypes = classes.flatMap((maker) => chainOf(prototypeOf(maker)).slice(0, 1))
    const keys = sharedKeys(prototypes, ['constructor']).filter(({ holder, key }) => isMethod(holder, key))
    return joined(staticMethods, sharedList(keys, [], reading))
  }
  return { kind: 'function', summary, attributes, methods }
}

function prototypeOf(maker: object): object | null {
  const prototype = own(maker, 'prototype')
  return isObject(prototype) ? prototype : null
}
