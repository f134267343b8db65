// What an import of our package becomes in a bundle. For Node it stays an import: the inspector starts a
// worker from a file and loads native and optional packages, none of which survives bundling.
import { join } from 'node:path'

const entry = (name: string): string => join(__dirname, '../../entries', name)

export const OUR_IMPORT = /^dumpdie(?:\/[\w-]+)?$/

export const CONSOLE_RUNTIME = entry('console.mjs')
export const NODE_RUNTIME = entry('runtime.js')

/** By path, so that a workspace package with no dumpdie of its own builds too. */
export const consoleFiles: ReadonlyMap<string, string> = new Map([
  ['dumpdie', CONSOLE_RUNTIME],
  ['dumpdie/runtime', CONSOLE_RUNTIME],
  ['dumpdie/globals', entry('console-globals.mjs')],
])
