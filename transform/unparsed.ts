import { seemsToHoldCalls } from './mentions'

/**
 * The error, if any, for a strip build's file that our parser refuses: no call may get through unnoticed. In
 * development the user's own tool reports such a file, or compiles it and the place comes from the stack.
 */
export function unstrippedError(code: string, file: string, cause: unknown): SyntaxError | undefined {
  if (!seemsToHoldCalls(code)) return undefined
  const reason = (cause as Error).message
  return new SyntaxError(
    `dumpdie: cannot strip ${file}, which does not parse: ${reason}. Mend it, remove its dump() and dd() calls, or name it in "exclude".`,
    { cause },
  )
}
