import { type DumpFunction, installGlobals } from './dump/calls'

declare global {
  /** Records each argument and returns the first. */
  var dump: DumpFunction
  /** Dumps, then stops the request, or outside one the process. */
  var dd: DumpFunction
}

installGlobals()
