import { runInThisContext } from 'node:vm'

/** Jest gives each test file its own globals, with a copy of `process` on which no event ever fires. */
export const realProcess: NodeJS.Process = runInThisContext('process')

/** Like `shared`, but one value for all of Jest's test files too. */
export function processWide<Value>(name: string, create: () => Value): Value {
  const key = Symbol.for(`dumpdie.${name}`)
  if (!(key in realProcess)) Object.defineProperty(realProcess, key, { value: create() })
  return Reflect.get(realProcess, key)
}
