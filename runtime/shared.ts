/** A value that every copy of dumpdie in this process shares: two installed versions, or a bundled one. */
export function shared<Value>(name: string, create: () => Value): Value {
  const holder = globalThis as Record<symbol, unknown>
  const key = Symbol.for(`dumpdie.${name}`)
  if (!(key in holder)) Object.defineProperty(holder, key, { value: create() })
  return holder[key] as Value
}
