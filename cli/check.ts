import { closeSync, ftruncateSync, openSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { terminalText } from '../runtime/render/terminal-text'
import { mayHoldCalls } from '../transform/mentions'
import { siteFile } from '../transform/options'
import { findLeftovers, type Leftover } from '../transform/source/leftovers'
import { SCRIPT_FILE } from '../transform/syntax/declared-format'
import { sourceFilesIn } from './check-files'
import { decodeText } from './check-text'
import { UsageError } from './usage-error'

export const usage = `Usage: dumpdie check [paths] [--fix] [--json]

Lists the dump() and dd() calls in the JavaScript and TypeScript files below each path (default: the
working directory). It passes over node_modules and what .gitignore names.

  --fix    Remove the calls, keeping their values and the side effects of their arguments
  --json   Print { calls, problems } as JSON

Exits with 0 when no call is left, 1 when one is or a file could not be checked, and 2 on misuse.`

interface Findings {
  calls: (Leftover & { file: string; fixed: boolean })[]
  problems: { file: string; reason: string }[]
}

const MAX_SHOWN = 80

function reasonOf(error: unknown): string {
  const { message, syscall } = error as NodeJS.ErrnoException
  // A system error ends by repeating the path.
  return syscall ? message.replace(/,.*/s, '') : message
}

function attempt<Result>(failure: string, action: () => Result): Result {
  try {
    return action()
  } catch (error) {
    throw new Error(`${failure}: ${reasonOf(error)}`)
  }
}

/** In place, so that links, owner and mode stay, and without emptying the file first, in case the disk is full. */
function overwrite(path: string, bytes: Buffer): void {
  const file = openSync(path, 'r+')
  try {
    writeFileSync(file, bytes)
    ftruncateSync(file, bytes.length)
  } finally {
    closeSync(file)
  }
}

function checkFile(path: string, fix: boolean, findings: Findings): void {
  const { text, encode } = attempt('cannot be read', () => decodeText(readFileSync(path)))
  if (!mayHoldCalls(text)) {
    if (!text.includes('\0') || !mayHoldCalls(text.replaceAll('\0', ''))) return
    throw new Error(
      'cannot be read: it looks like UTF-32, or UTF-16 with no byte-order mark. Save it as UTF-8',
    )
  }
  const leftovers = attempt('cannot be parsed', () => findLeftovers(text, path))
  const calls = leftovers.calls.map((call) => ({ file: siteFile(path), ...call, fixed: false }))
  for (const call of calls) findings.calls.push(call)
  if (!fix || !calls.length) return
  attempt('was not changed', () => {
    const fixed = leftovers.remove()
    if (findLeftovers(fixed, path).calls.length) throw new Error('inside "with", a name may be a property')
    overwrite(path, encode(fixed))
  })
  for (const call of calls) call.fixed = true
}

function filesAt(given: string, onFailure: (path: string, error: unknown) => void): Iterable<string> {
  const path = resolve(given)
  try {
    const stats = statSync(path)
    if (stats.isDirectory()) return sourceFilesIn(path, onFailure)
    // A pre-commit hook passes every staged file.
    return stats.isFile() && SCRIPT_FILE.test(path) ? [path] : []
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    if (code === 'ENOENT' || code === 'ENOTDIR')
      throw new UsageError(`there is no file or folder "${given}".`)
    onFailure(path, error)
    return []
  }
}

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`

function printFindings({ calls, problems }: Findings, fix: boolean): void {
  const line = (text: string): string => `${terminalText(text.replace(/\s*[\r\n]\s*/g, ' '))}\n`
  const shown = (text: string): string => (text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}...` : text)
  const listed = calls.map(({ file, line: row, column, text, fixed }) =>
    line(`${file}:${row}:${column}  ${fixed ? 'removed ' : ''}${shown(text)}`),
  )
  process.stdout.write(listed.join(''))
  const removed = calls.filter(({ fixed }) => fixed).length
  const left = calls.length - removed
  const advice = ` "dumpdie check --fix" removes ${left === 1 ? 'it' : 'them'}.`
  const notes = [
    ...problems.map(({ file, reason }) => `dumpdie check: ${file} ${reason}`),
    removed > 0 && `Removed ${counted(removed, 'call')}.`,
    left > 0 && `${counted(left, 'call')} left.${fix ? '' : advice}`,
  ]
  process.stderr.write(notes.map((note) => (note ? line(note) : '')).join(''))
}

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { fix: { type: 'boolean', default: false }, json: { type: 'boolean', default: false } },
  })
  const findings: Findings = { calls: [], problems: [] }
  const unreadable = (path: string, error: unknown): void => {
    findings.problems.push({ file: siteFile(path) || '.', reason: `cannot be read: ${reasonOf(error)}` })
  }
  // Every path is looked at before the first file is changed.
  const paths = (positionals.length ? positionals : ['.']).flatMap((path) => [...filesAt(path, unreadable)])
  for (const path of new Set(paths)) {
    try {
      checkFile(path, values.fix, findings)
    } catch (error) {
      findings.problems.push({ file: siteFile(path), reason: reasonOf(error) })
    }
  }

  if (values.json) process.stdout.write(`${JSON.stringify(findings, null, 2)}\n`)
  else printFindings(findings, values.fix)
  return findings.problems.length || findings.calls.some(({ fixed }) => !fixed) ? 1 : 0
}
