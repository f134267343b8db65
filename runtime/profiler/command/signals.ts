import { writeSync } from 'node:fs'
import { constants } from 'node:os'
import { Worker } from 'node:worker_threads'
import { SIGNAL_FD, SIGNALS } from './handover'

const ENTRY = 'dumpdie.profiler.interrupt'
/** Ctrl-C reaches the script by itself as well as through the command, and must not count twice. */
const ECHO_MS = 500
const KILL_WAIT_MS = 10_000

// A listener runs only between callbacks, so it would make a busy loop deaf to Ctrl-C. The inspector can
// interrupt one, from another thread. In a blocking system call nothing can, and a later signal kills.
const WATCHER = `const { parentPort, workerData: unanswered } = require('node:worker_threads')
let since
new (require('node:net').Socket)({ fd: ${SIGNAL_FD}, writable: false }).on('error', () => {}).on('data', (lines) => {
  for (const [, signal, at] of String(lines).matchAll(/(SIG[A-Z]+) ([0-9]+)/g)) {
    if (!Atomics.exchange(unanswered, 0, 1)) since = Date.now()
    else if (Date.now() - since > 2000) process.kill(process.pid, 'SIGKILL')
    parentPort.postMessage({ signal, at: Number(at) })
    if (Atomics.wait(unanswered, 0, 1, 200) !== 'timed-out') continue
    const session = new (require('node:inspector').Session)()
    session.connectToMainThread()
    session.post('Runtime.evaluate', { expression: 'globalThis[Symbol.for("${ENTRY}")]("' + signal + '")' })
    session.disconnect()
  }
})`

/**
 * Calls `finish` before a signal ends the process. It returns false if it has interrupted an earlier call, which
 * must go on. A script that handles the signal itself goes on as it would.
 */
export function beforeFatalSignal(finish: (signal: string) => boolean): void {
  const kill = process.kill.bind(process)
  const later = setTimeout
  const heardAt = new Map<string, number>()
  const unanswered = new Int32Array(new SharedArrayBuffer(4))

  function dieIfFatal(signal: string): void {
    if (process.listeners(signal as NodeJS.Signals).some((listener) => listener !== hear)) return
    if (!finish(signal)) return
    process.off(signal, hear)
    try {
      // Killing itself while the watcher is connected, Node would wait "for the debugger to disconnect".
      writeSync(SIGNAL_FD, signal)
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, KILL_WAIT_MS)
    } finally {
      kill(process.pid, signal)
    }
  }

  function answer(signal: string): void {
    Atomics.store(unanswered, 0, 0)
    Atomics.notify(unanswered, 0)
    dieIfFatal(signal)
  }

  function hear(signal: string): void {
    heardAt.set(signal, Date.now())
    answer(signal)
    // Libraries such as signal-exit end the process only if no listener but theirs is there.
    process.off(signal, hear)
    process.nextTick(() => process.prependListener(signal as NodeJS.Signals, hear))
  }

  function passOn({ signal, at }: { signal: string; at: number }): void {
    answer(signal)
    later(() => (heardAt.get(signal) ?? 0) < at - ECHO_MS && kill(process.pid, signal), ECHO_MS).unref()
  }

  for (const signal of SIGNALS) process.on(signal, hear)
  Object.defineProperty(globalThis, Symbol.for(ENTRY), { value: answer })
  process.kill = (pid, signal = 'SIGTERM') => {
    const name = SIGNALS.find((each) => each === signal || constants.signals[each] === signal)
    if (pid === process.pid && name) dieIfFatal(name)
    return kill(pid, signal)
  }
  const apart = { execArgv: [], env: {}, stdout: true, stderr: true }
  new Worker(WATCHER, { eval: true, workerData: unanswered, ...apart })
    .on('message', passOn)
    .on('error', () => {})
    .unref()
}
