// V8 lets code that is typed into a debugger's console say `object.#name` from outside the class. We have
// `node:inspector` compile one such reader for each name, and from then on call it like any function. Asking
// `Runtime.getProperties` instead would run getters of the values that it describes, and copy strings whole.
import type { Runtime } from 'node:inspector'
import { types } from 'node:util'
import { asText, hasProxyInChain, isObject, lookUp, own, sourceOf } from './reflect'

type Reader = (holder: object) => unknown
type Post = <Result>(method: string, parameters: object) => Result

export interface PrivateName {
  name: string
  /** Reading it would run a getter. */
  accessor: boolean
}

const NAME = /(?<![&'"`#/])#[\p{ID_Start}$_][\p{ID_Continue}$]*/gu
const ACCESSOR = /\b[gs]et(?:\s|\/\*(?:[^*]|\*(?!\/))*\*\/|\/\/.*\n)*(#[\p{ID_Continue}$]+)/gu
const BRIDGE = 'dumpdie.bridge'
const BRIDGE_SOURCE = `globalThis[Symbol.for('${BRIDGE}')]`
const LONGEST_DESCRIBED_STRING = 100_000

const readers = new Map<string, Reader | undefined>()
const namesByClass = new WeakMap<object, PrivateName[]>()

/** Runs `work` in a session that ends with it, which releases every handle. Values cross in `bridge`. */
function withSession(bridge: unknown[], work: (post: Post) => void): void {
  try {
    const { Session } = require('node:inspector') as typeof import('node:inspector')
    // Under Jest our `globalThis` is a sandbox, and the inspector evaluates in the real one.
    const global = (require('node:vm') as typeof import('node:vm')).runInThisContext('globalThis')
    const session = new Session()
    session.connect()
    try {
      global[Symbol.for(BRIDGE)] = bridge
      work(<Result>(method: string, parameters: object) => {
        let answer: unknown
        session.post(method, parameters, (_error, result) => {
          answer = result
        })
        return answer as Result
      })
    } finally {
      session.disconnect()
      delete global[Symbol.for(BRIDGE)]
    }
  } catch {
    // Node was built without the inspector, or the permission model forbids it: the bridge stays empty.
  }
}

function compileReaders(names: string[]): void {
  const missing = names.filter((name) => !readers.has(name))
  if (!missing.length) return
  const compiled: Reader[] = []
  const expression = `void ${BRIDGE_SOURCE}.push(${missing.map((name) => `(function (o) { return o.${name} })`)})`
  withSession(compiled, (post) => post('Runtime.evaluate', { expression, replMode: true, silent: true }))
  for (const [index, name] of missing.entries()) readers.set(name, compiled[index])
}

/** Whatever looks like a private name in the source of a class. `readPrivate` tells which are real. */
export function privateNames(maker: object): PrivateName[] {
  let found = namesByClass.get(maker)
  if (!found) {
    const source = sourceOf(maker)
    const names = new Set(source.startsWith('class') ? source.match(NAME) : [])
    names.delete('#constructor')
    const accessors = new Set(names.size ? Array.from(source.matchAll(ACCESSOR), (match) => match[1]) : [])
    compileReaders([...names])
    found = [...names].map((name) => ({ name, accessor: accessors.has(name) }))
    namesByClass.set(maker, found)
  }
  return found
}

/** `ambiguous` means that a class and its parent both declare the name. A getter's own throw is passed on. */
export function readPrivate(
  holder: object,
  name: string,
): { value: unknown } | 'absent' | 'ambiguous' | 'unavailable' {
  const reader = readers.get(name)
  if (!reader) return 'unavailable'
  try {
    return { value: reader(holder) }
  } catch (thrown) {
    const message = asText(own(thrown, 'message')) ?? ''
    if (!message.includes(name)) throw thrown
    return /ambiguous|conflict|more than one/i.test(message) ? 'ambiguous' : 'absent'
  }
}

function isSafeToDescribe(value: unknown): boolean {
  if (typeof value === 'string') return value.length <= LONGEST_DESCRIBED_STRING
  if (!isObject(value)) return true
  return (
    !hasProxyInChain(value) &&
    !types.isNativeError(value) &&
    (Array.isArray(value) || !lookUp(value, 'splice'))
  )
}

function asArgument({ objectId, unserializableValue, value }: Runtime.RemoteObject): Runtime.CallArgument {
  if (objectId) return { objectId }
  return unserializableValue ? { unserializableValue } : { value }
}

/**
 * Every field of this name, the base class's first. Only `Runtime.getProperties` tells them apart, so there
 * is no answer where it would disturb `holder` or one of the `others` that it is known to hold.
 */
export function readAmbiguous(holder: object, name: string, others: unknown[]): unknown[] {
  if (!isSafeToDescribe(holder) || !others.every(isSafeToDescribe)) return []
  const bridge: unknown[] = [holder]
  withSession(bridge, (post) => {
    const { objectId } = post<Runtime.EvaluateReturnType>('Runtime.evaluate', {
      expression: `${BRIDGE_SOURCE}[0]`,
    }).result
    const { privateProperties = [] } = post<{ privateProperties?: Runtime.PropertyDescriptor[] }>(
      'Runtime.getProperties',
      { objectId, ownProperties: true, nonIndexedPropertiesOnly: true },
    )
    post('Runtime.callFunctionOn', {
      objectId,
      functionDeclaration: `function (...values) { ${BRIDGE_SOURCE}.push(...values) }`,
      arguments: privateProperties.flatMap((field) =>
        field.name === name && field.value ? [asArgument(field.value)] : [],
      ),
    })
  })
  return bridge.slice(1)
}
