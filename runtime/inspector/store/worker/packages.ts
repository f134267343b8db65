import { createRequire } from 'node:module'
import { resolve } from 'node:path'

/** Loads an optional package from beside dumpdie or, for a linked or global dumpdie, from the project. */
export function loadOptional<Package>(name: string, advice: string): Package {
  let reason = 'is not installed'
  for (const from of [__filename, resolve('package.json')]) {
    try {
      return createRequire(from)(name)
    } catch (error) {
      const [line] = (error as Error).message.split('\n')
      if (line !== `Cannot find module '${name}'`) reason = `does not load (${line})`
    }
  }
  throw new Error(`it needs the package "${name}", which ${reason}. ${advice}`)
}
