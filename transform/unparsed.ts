import { seemsToHoldCalls } from './mentions'

/**
 * What a front end does about a file that our parser refuses. In development the user's own tool reports it, or
 * compiles it and the place comes from the stack. A strip build must not let a call through unnoticed.
 */
export function refuseUnstripped(code: string, file: string, cause: unknown): void {
  if (!seemsToHoldCalls(code)) return
  const reason = (cause as Error).message
  throw new SyntaxError(
    `dumpdie: cannot strip ${file}, which does not parse: ${reason}. Mend it, remove its dump() and dd() calls, or name it in "exclude".`,
    { cause },
  )
}
