import { writeFileSync } from 'node:fs'
import type { Report } from '../render/report'
import { terminalText } from '../render/terminal-text'
import { renderText } from '../render/text'
import { reportOf } from './report'
import type { Scope } from './scope'

function wantsColor(): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env
  if (NO_COLOR) return false
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== '0' && FORCE_COLOR !== 'false'
  return Boolean(process.stderr.isTTY) && TERM !== 'dumb'
}

/** What a pipe has not yet taken is lost at `process.exit`, which `dd` may be about to call. */
function writeNow(text: string): void {
  const { stderr } = process
  const handle = (stderr as { _handle?: { setBlocking?(on: boolean): void } })._handle
  handle?.setBlocking?.(true)
  // The stream would queue the text behind what the app wrote before, of which the pipe has half a line.
  if (handle && stderr.writableLength > 0) writeFileSync(stderr.fd, `\n${text}`)
  else stderr.write(text)
}

export function printReport(report: Report, heading = ''): void {
  writeNow(`${heading}${renderText(report, { color: wantsColor() }).trimEnd()}\n`)
}

const printed = new WeakMap<Scope, number>()

/** Prints those of a request's dumps that have not been printed, under the reason why they are here. */
export function printDumps(scope: Scope, reason: string): void {
  const dumps = scope.dumps.slice(printed.get(scope) ?? 0)
  if (!dumps.length) return
  printed.set(scope, scope.dumps.length)
  const heading = terminalText(`dumpdie: ${scope.req.method} ${scope.url}: ${reason}`)
  printReport({ ...reportOf(scope), dumps, request: undefined }, `${heading}\n`)
}

/** Notes that the dumps so far have reached the client, and need no printing. */
export function markShown(scope: Scope): void {
  printed.set(scope, scope.dumps.length)
}
