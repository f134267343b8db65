#!/usr/bin/env node
import { nearest } from '../runtime/options/rules'
import { terminalText } from '../runtime/render/terminal-text'
import { UsageError } from './usage-error'

interface Command {
  usage: string
  run(args: string[]): Promise<number>
}

const commands: Record<string, { summary: string; load(): Command }> = {
  check: {
    summary: 'List, or remove, the dump() and dd() calls left in a project',
    load: () => require('./check'),
  },
  profile: { summary: 'Profile a Node script or a package bin', load: () => require('./profile') },
  ui: { summary: "Browse the inspector's store with no app running", load: () => require('./ui') },
  gc: { summary: 'Delete the oldest recorded requests', load: () => require('./gc') },
  clear: { summary: 'Delete all recorded requests', load: () => require('./clear') },
}

const overview = [
  'Usage: dumpdie COMMAND [options]\n',
  ...Object.entries(commands).map(([name, { summary }]) => `  ${name.padEnd(9)}${summary}`),
  '\n"dumpdie COMMAND --help" lists the options of a command.',
].join('\n')

const isHelp = (arg: string | undefined): boolean => arg === '--help' || arg === '-h'

function say(text: string, code: number): number {
  ;(code === 0 ? process.stdout : process.stderr).write(`${text.trimEnd()}\n`)
  return code
}

async function main([name, ...args]: string[]): Promise<number> {
  if (name === undefined) return say(overview, 2)
  if (isHelp(name) || name === 'help') return say(overview, 0)
  if (name === '--version' || name === '-v') return say(require('../../package.json').version, 0)
  const command = Object.hasOwn(commands, name) ? commands[name]?.load() : undefined
  if (!command) {
    const meant = nearest(name, Object.keys(commands))
    return say(`dumpdie: unknown command "${terminalText(name)}". Did you mean "${meant}"?\n\n${overview}`, 2)
  }
  if (isHelp(args[0])) return say(command.usage, 0)
  try {
    return await command.run(args)
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException
    // Only the command knows where its flags end: `profile` passes the later ones to the script.
    if (
      code === 'ERR_PARSE_ARGS_UNKNOWN_OPTION' &&
      args.some((arg) => isHelp(arg) && message.includes(`'${arg}'`))
    )
      return say(command.usage, 0)
    const text = `dumpdie ${name}: ${terminalText(message)}`
    const misuse = error instanceof UsageError || String(code).startsWith('ERR_PARSE_ARGS')
    return misuse ? say(`${text}\n\n${command.usage}`, 2) : say(text, 1)
  }
}

// A reader such as `head` may have gone.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error
  })
}

main(process.argv.slice(2)).then((code) => {
  process.exitCode = code
})
