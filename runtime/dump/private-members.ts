// V8 lets code that is typed into a debugger's console say `object.#name` from outside the class, so we have
// `node:inspector` run a line like that. Asking `Runtime.getProperties` instead would run getters of the
// values that it describes, and copy strings whole.
import type { Runtime } from 'node:inspector'
import { types } from 'node:util'
import { hasProxyInChain, isObject, lookUp, sourceOf } from './reflect'

type Post = <Result>(method: string, parameters: object) => Result

export interface PrivateName {
  name: string
  static: boolean
  /** Reading it would run a getter. */
  accessor: boolean
  /** A class and its parent both seem to declare it. */
  repeated?: boolean
}

/** `failed`: there is no such member, or two classes declare it, or its getter threw. */
export type Outcome = { value: unknown } | 'failed'

const GAP = String.raw`(?:\s|/\*(?:[^*]|\*(?!/))*\*/|//.*\n)*`
const DECLARATION = new RegExp(
  String.raw`(\bstatic${GAP})?(?:async\s*)?(?:\*\s*)?(\b[gs]et${GAP})?(?<![.&'"\x60#])(#[\p{ID_Start}$_][\p{ID_Continue}$]*)`,
  'gu',
)
const BRIDGE = 'dumpdie.bridge'
const BRIDGE_SOURCE = `globalThis[Symbol.for('${BRIDGE}')]`
const LONGEST_DESCRIBED_STRING = 100_000

const MISSES_OF_A_FALSE_NAME = 3

const namesByClass = new WeakMap<object, PrivateName[]>()

/** Runs `work` in a session that ends with it, which releases every handle. Values cross in `bridge`. */
function withSession(bridge: object, work: (post: Post) => void): void {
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

/** The instance members that a chain of classes declares, the base class's first. */
export function instanceNames(classes: object[]): PrivateName[] {
  const merged = new Map<string, PrivateName>()
  for (const found of classes.toReversed().flatMap(privateNames)) {
    if (found.static) continue
    const earlier = merged.get(found.name)
    merged.set(
      found.name,
      earlier ? { ...found, accessor: found.accessor || earlier.accessor, repeated: true } : found,
    )
  }
  return [...merged.values()]
}

/** Whatever looks like the declaration of a private name in the source of a class. Reading tells which are. */
export function privateNames(maker: object): PrivateName[] {
  let found = namesByClass.get(maker)
  if (!found) {
    const source = sourceOf(maker)
    const matches =
      source.startsWith('class') && source.includes('#') ? [...source.matchAll(DECLARATION)] : []
    const accessors = new Set(matches.map(([, , accessor, name]) => accessor && name))
    const names = matches.map(([, isStatic, , name = '']) => ({
      name,
      static: !!isStatic,
      accessor: accessors.has(name),
    }))
    const unique = new Map(names.map((entry) => [`${entry.static}${entry.name}`, entry]))
    found = [...unique.values()].filter(({ name }) => name !== '#constructor')
    namesByClass.set(maker, found)
  }
  return found
}

/** Reads `names` from each of `holders`, in one go. The lists are empty where there is no inspector. */
export function readPrivates(holders: object[], names: string[]): Outcome[][] {
  const outcomes = holders.map((): Outcome[] => [])
  const misses = names.map(() => 0)
  let [row, column] = [0, 0]
  let reading = false
  function settle(outcome: Outcome): void {
    outcomes[row]?.push(outcome)
    misses[column] = outcome === 'failed' ? (misses[column] ?? 0) + 1 : -Infinity
    column = (column + 1) % names.length
    if (!column) row++
    reading = false
  }
  const bridge = {
    more(): boolean {
      // A name that no holder has yielded to is a word in a comment, and each failure costs an evaluation.
      while (row < holders.length && (misses[column] ?? 0) >= MISSES_OF_A_FALSE_NAME) settle('failed')
      reading = row < holders.length
      return reading
    },
    holder: (wanted: number) => (wanted === column ? holders[row] : undefined),
    take: (value: unknown) => settle({ value }),
  }
  // The syntax is allowed only outside every block and function, so there is no `try`: a read that fails
  // ends the evaluation, and the next evaluation goes on after it.
  const B = BRIDGE_SOURCE
  const reads = names.map((name, index) => `${B}.holder(${index}) ? ${B}.holder(${index}).${name} : `)
  const expression = `while (${B}.more()) ${B}.take(${reads.join('')}0)`
  if (!names.length) return outcomes
  withSession(bridge, (post) => {
    for (;;) {
      post('Runtime.evaluate', { expression, replMode: true, silent: true })
      if (!reading) return
      settle('failed')
    }
  })
  return outcomes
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
