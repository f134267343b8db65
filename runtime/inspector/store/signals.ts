// While a signal has a listener, Node acts on it only between tasks, so Ctrl-C cannot end an endless loop or a
// process that is paused in a debugger. Ours listens just for as long as there is something to flush.
import { constants } from 'node:os'
import { setImmediate, setTimeout } from 'node:timers'
import { realProcess } from '../../real-process'
import { contexts } from '../../request/scope'

const CHECK_MS = 150

/** `fatal`: the signal's default action follows. Otherwise the app has a listener of its own, and decides. */
type Flush = (fatal: boolean) => void

/** A listener takes away a signal's default action, so ours stands aside and lets it happen after all. */
function signalSwitch(signal: 'SIGINT' | 'SIGTERM', flush: Flush): (on: boolean) => void {
  const { kill } = realProcess
  const events: NodeJS.EventEmitter = realProcess
  const isOursAlone = (): boolean => events.listeners(signal).every((listener) => listener === onSignal)
  let wanted = false

  function apply(): void {
    if (!wanted) events.off(signal, onSignal)
    else if (!events.listeners(signal).includes(onSignal)) events.prependListener(signal, onSignal)
  }

  function standAside(): void {
    events.off(signal, onSignal)
    realProcess.nextTick(apply)
  }

  function onSignal(_name?: string, number?: number): void {
    standAside()
    // `process.emit('SIGINT')` passes no number, and has no default action.
    if (number && isOursAlone()) realProcess.kill(realProcess.pid, signal)
    else flush(false)
  }

  // Libraries end the process only if theirs is the sole listener, so ours must be gone before they look.
  events.on('newListener', (event, listener) => {
    if (event !== signal || listener === onSignal) return
    realProcess.nextTick(() => {
      if (events.listeners(signal).indexOf(onSignal) < 1) return
      // In this order the signal is never unwatched; `off` removes the later of the two.
      events.prependListener(signal, onSignal)
      events.off(signal, onSignal)
    })
  })

  // A process that signals itself dies on the spot. With our listener it would run on, and might exit with 0.
  realProcess.kill = function (pid, sent) {
    const isThisSignal = (sent ?? 'SIGTERM') === signal || sent === constants.signals[signal]
    if (pid === realProcess.pid && isThisSignal && isOursAlone()) {
      // First, so a second Ctrl-C ends the wait for a slow store.
      standAside()
      flush(true)
    }
    return kill.call(this, pid, sent)
  }

  return (on) => {
    wanted = on
    apply()
  }
}

/** Gives the function that starts to listen for SIGINT and SIGTERM, until `isBusy` is false and calls stop. */
export function guardSignals(flush: Flush, isBusy: () => boolean): () => void {
  const switches = [signalSwitch('SIGINT', flush), signalSwitch('SIGTERM', flush)]
  let listening = false
  let calledAgain = false

  function listen(on: boolean): void {
    listening = on
    for (const turn of switches) turn(on)
  }

  function check(): void {
    if (calledAgain || isBusy()) checkLater()
    else listen(false)
    calledAgain = false
  }

  // An immediate runs right after Node has taken in signals; one that is still on its way would be lost.
  const checkLater = (): unknown => setTimeout(() => setImmediate(check), CHECK_MS).unref()

  return () => {
    calledAgain = listening
    if (listening) return
    contexts.run({ scope: undefined }, checkLater)
    listen(true)
  }
}
