// Runs by `--require` in the script's process, so Node itself starts the script, as it always would.
import { writeFileSync } from 'node:fs'
import { warn } from '../../warn'
import { type Capture, startCapture } from '../capture'
import { profilerSettings } from '../options'
import { HANDOVER, type Handover } from './handover'
import { beforeFatalSignal } from './signals'

function profileProcess({ title, options, output }: Handover): void {
  let capture: Capture | undefined
  let writing = false
  function finish(outcome: string | undefined): boolean {
    if (writing) return false
    writing = true
    const running = capture
    capture = undefined
    try {
      if (running) writeFileSync(output, JSON.stringify(running.stop(outcome)))
    } catch (error) {
      warn('could not finish the profile', error)
    }
    writing = false
    return true
  }
  beforeFatalSignal((signal) => finish(`The script was ended by ${signal}.`))
  process.on('exit', (code) => finish(code ? `The script exited with code ${code}.` : undefined))
  try {
    capture = startCapture(title, undefined, profilerSettings(options))
  } catch (error) {
    warn('the script was not run', error)
    process.exit(2)
  }
}

const handover = process.env[HANDOVER]
if (handover) {
  // The script's own threads and forks are not profiled, and it sees no trace of us.
  delete process.env[HANDOVER]
  process.execArgv.splice(process.execArgv.indexOf(__filename) - 1, 2)
  profileProcess(JSON.parse(handover))
}
