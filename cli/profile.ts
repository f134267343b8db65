import { accessSync, constants, existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs'
import { constants as system } from 'node:os'
import { dirname, extname } from 'node:path'
import { parseArgs } from 'node:util'
import { BadChoice, readChoices, readValue, word } from '../runtime/profiler/choices'
import { findScript } from '../runtime/profiler/command/find-script'
import { runScript } from '../runtime/profiler/command/run-script'
import type { Profile } from '../runtime/profiler/model'
import { DEFAULT_FRACTION, SlowPattern, type Sort, sorts } from '../runtime/profiler/rows'
import { renderView, type View, type ViewOptions } from '../runtime/profiler/views'
import { terminalText } from '../runtime/render/terminal-text'
import { UsageError } from './usage-error'

export const usage = `Usage: dumpdie profile [options] script [args...]

Runs a Node script or a package's bin, and reports where its time went.

  -o, --output PATH        write the report here, by its extension: .pdf or .svg (call graph),
                           .html (flame graph; with --sort, the table), .cpuprofile or .txt.
                           Without it the table is printed.
  -s, --sort SORT          ${Object.keys(sorts).join(', ')}
                           (default: cumulative)
  -p, --pattern PATTERN    only functions whose name matches this regular expression
  -f, --fraction FRACTION  this share of the rows (default: ${DEFAULT_FRACTION}, if no -p or -m is given)
  -m, --max-calls COUNT    at most this many rows
  -b, --backend BACKEND    sample (default) or trace
  -c, --clock CLOCK        cpu (default), or wall to see where the script waited
      --count-calls BOOL   true (default) or false

All that follows the script's name is passed to the script.`

const flags = {
  output: { type: 'string', short: 'o' },
  sort: { type: 'string', short: 's' },
  pattern: { type: 'string', short: 'p' },
  fraction: { type: 'string', short: 'f' },
  'max-calls': { type: 'string', short: 'm' },
  backend: { type: 'string', short: 'b' },
  clock: { type: 'string', short: 'c' },
  'count-calls': { type: 'string' },
} as const

const choiceFlags = {
  pattern: '--pattern',
  fraction: '--fraction',
  maxCalls: '--max-calls',
  backend: '--backend',
  clock: '--clock',
  countCalls: '--count-calls',
}

const formats = {
  '.pdf': 'pdf',
  '.svg': 'svg',
  '.html': 'flame',
  '.cpuprofile': 'cpuprofile',
  '.txt': 'table',
} as const
const SAMPLE_INTERVAL_MS = 0.5

interface Report extends ViewOptions {
  view: View
  output: string | undefined
}

function readCommandLine(args: string[]) {
  // Our flags end at the script's name.
  const { tokens } = parseArgs({ args, options: flags, strict: false, tokens: true })
  const end = tokens.find(({ kind }) => kind === 'positional')?.index ?? args.length
  const { values } = parseArgs({ args: args.slice(0, end), options: flags })
  const { output } = values
  try {
    const sort = readValue('--sort', values.sort ?? 'cumulative', word(Object.keys(sorts) as Sort[]))
    const given = (flag: string): string | undefined => values[flag.slice(2) as keyof typeof flags]
    const { pattern, fraction, maxCalls, ...options } = readChoices(choiceFlags, given)
    const extensions = word(Object.keys(formats) as (keyof typeof formats)[])
    const extension = readValue('--output', extname(output ?? 'table.txt').toLowerCase(), extensions)
    const tabled = extension === '.html' && (values.sort ?? pattern ?? fraction ?? maxCalls) !== undefined
    const report: Report = {
      output,
      view: tabled ? 'table' : formats[extension],
      format: tabled ? 'html' : 'text',
      selection: { sort, pattern, fraction, maxCalls },
    }
    return { report, options, command: args.slice(end) }
  } catch (error) {
    throw error instanceof BadChoice ? new UsageError(error.message) : error
  }
}

/** A long run must not be lost to a path that cannot be written. */
function checkWritable(output: string): void {
  mkdirSync(dirname(output), { recursive: true })
  if (existsSync(output) && statSync(output).isDirectory()) throw new Error(`${output} is a folder.`)
  accessSync(existsSync(output) ? output : dirname(output), constants.W_OK)
}

const tell = (text: string): unknown => process.stderr.write(`dumpdie profile: ${terminalText(text)}\n`)

async function writeReport(profile: Profile, report: Report): Promise<void> {
  const { body } = await renderView(profile, report.view, report).catch((error) => {
    if (!(error instanceof SlowPattern)) throw error
    tell(`"--pattern" ${error.message} The table has every row instead.`)
    return renderView(profile, report.view, { format: report.format })
  })
  if (report.output === undefined) {
    // We may be about to die of the script's signal.
    await new Promise((done) => process.stdout.write(body, done))
    return
  }
  writeFileSync(report.output, body)
  tell(`wrote ${report.output}`)
}

export async function run(args: string[]): Promise<number> {
  const { report, options, command } = readCommandLine(args)
  const [name, ...scriptArgs] = command
  if (name === undefined) throw new UsageError('name the script to run.')
  const script = findScript(name)
  if (!script) throw new UsageError(`"${name}" is neither a file nor the bin of an installed Node package.`)
  if (report.output !== undefined) checkWritable(report.output)

  const order = { title: name, options: { ...options, sampleInterval: SAMPLE_INTERVAL_MS } }
  const { code, signal, profile } = await runScript(script, scriptArgs, order)
  if (profile) await writeReport(profile, report)
  else tell(`there is no profile: the script ended (${signal ?? `code ${code}`}) before one could be taken.`)
  if (!signal) return code || (profile ? 0 : 1)
  // A shell stops its loop only if we die of the signal too.
  process.kill(process.pid, signal)
  return 128 + system.signals[signal]
}
