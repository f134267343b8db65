import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Duplex } from 'node:stream'
import { backends } from '../backends'
import type { Profile } from '../model'
import { profilerSettings } from '../options'
import { HANDOVER, type Handover, SIGNAL_FD, SIGNALS } from './handover'

export interface Ending {
  code: number | null
  signal: NodeJS.Signals | null
  /** Absent where the process was killed outright. */
  profile: Profile | undefined
}

/** Runs the script in a Node process of its own, on our standard streams. */
export async function runScript(
  script: string,
  args: string[],
  order: Omit<Handover, 'output'>,
): Promise<Ending> {
  const { nodeArgs = [], env } = backends[profilerSettings(order.options).backend]().command ?? {}
  const folder = mkdtempSync(join(tmpdir(), 'dumpdie-profile-'))
  const output = join(folder, 'profile.json')
  const passOn = (signal: string): unknown => pipe.write(`${signal} ${Date.now()}\n`)
  for (const signal of SIGNALS) process.on(signal, passOn)
  const child = spawn(
    process.execPath,
    ['--require', require.resolve('./preload'), ...nodeArgs, script, ...args],
    {
      stdio: ['inherit', 'inherit', 'inherit', 'pipe'],
      env: { ...process.env, ...env, [HANDOVER]: JSON.stringify({ ...order, output }) },
    },
  )
  const pipe = (child.stdio[SIGNAL_FD] as Duplex).on('error', () => {})
  pipe.on('data', (name) => SIGNALS.some((signal) => signal === String(name) && child.kill(signal)))
  try {
    const [code, signal] = await once(child, 'exit')
    return {
      code,
      signal,
      profile: existsSync(output) ? JSON.parse(readFileSync(output, 'utf8')) : undefined,
    }
  } finally {
    for (const signal of SIGNALS) process.off(signal, passOn)
    pipe.destroy()
    rmSync(folder, { recursive: true, force: true })
  }
}
