import { constants } from 'node:os'
import { Worker } from 'node:worker_threads'
import { SIGNAL_FD, SIGNALS } from './handover'

const ENTRY = 'dumpdie.profiler.signalled'
/** Ctrl-C reaches the script by itself as well as through the command, and must not count twice. */
const ECHO_MS = 250

// A listener runs only between callbacks, so it would make a busy loop deaf to Ctrl-C. The inspector can
// interrupt one, from another thread.
const WATCHER = `const { Session } = require('node:inspector')
let unansweredSince
new (require('node:net').Socket)({ fd: ${SIGNAL_FD}, writable: false }).on('error', () => {}).on('data', (lines) => {
  // Blocked in a system call, the script cannot be interrupted either.
  if (Date.now() - unansweredSince > 2000) process.kill(process.pid, 'SIGKILL')
  for (const signal of String(lines).match(/SIG[A-Z]+/g) ?? []) {
    unansweredSince ??= Date.now()
    const session = new Session()
    session.connectToMainThread()
    session.post('Runtime.evaluate', { expression: 'globalThis[Symbol.for("${ENTRY}")]("' + signal + '")' }, () => {
      unansweredSince = undefined
    })
  }
})`

/** Calls `finish` before a signal ends the process. A script that handles the signal itself goes on as it would. */
export function beforeFatalSignal(finish: (signal: string) => void): void {
  const kill = process.kill.bind(process)
  const later = setTimeout
  const heardAt = new Map<string, number>()
  const isFatal = (signal: string): boolean =>
    process.listeners(signal as NodeJS.Signals).every((listener) => listener === hear)

  function die(signal: string): void {
    finish(signal)
    process.off(signal, hear)
    kill(process.pid, signal)
  }

  function hear(signal: string): void {
    heardAt.set(signal, Date.now())
    if (isFatal(signal)) die(signal)
    // Libraries such as signal-exit end the process only if no listener but theirs is there.
    process.off(signal, hear)
    process.nextTick(() => process.prependListener(signal as NodeJS.Signals, hear))
  }

  function passedOn(signal: string): void {
    if (isFatal(signal)) die(signal)
    const at = Date.now()
    later(() => (heardAt.get(signal) ?? 0) < at - ECHO_MS && kill(process.pid, signal), ECHO_MS).unref()
  }

  for (const signal of SIGNALS) process.on(signal, hear)
  Object.defineProperty(globalThis, Symbol.for(ENTRY), { value: passedOn })
  process.kill = (pid, signal = 'SIGTERM') => {
    const name = SIGNALS.find((each) => each === signal || constants.signals[each] === signal)
    if (pid === process.pid && name && isFatal(name)) die(name)
    return kill(pid, signal)
  }
  new Worker(WATCHER, { eval: true, execArgv: [], env: {}, stdout: true, stderr: true })
    .on('error', () => {})
    .unref()
}
