// Runs by `--require` in the script's process, so Node itself starts the script, as it always would.
import { writeFileSync } from 'node:fs'
import { warn } from '../../warn'
import { startCapture } from '../capture'
import { profilerSettings } from '../options'
import { HANDOVER, type Handover } from './handover'
import { beforeFatalSignal } from './signals'

function profileProcess({ title, options, output }: Handover): void {
  let finished = false
  function finish(notes: string[]): void {
    if (finished) return
    finished = true
    try {
      writeFileSync(output, JSON.stringify(capture.stop(notes)))
    } catch (error) {
      warn('could not finish the profile', error)
    }
  }
  beforeFatalSignal((signal) => finish([`The script was ended by ${signal}.`]))
  process.on('exit', (code) => finish(code ? [`The script exited with code ${code}.`] : []))
  const capture = startCapture(title, undefined, profilerSettings(options))
}

const handover = process.env[HANDOVER]
if (handover) {
  // The script's own threads and forks are not profiled, and it sees no trace of us.
  delete process.env[HANDOVER]
  process.execArgv.splice(process.execArgv.indexOf(__filename) - 1, 2)
  profileProcess(JSON.parse(handover))
}
