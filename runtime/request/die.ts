import { types } from 'node:util'
import { causesOf } from './causes'

const SIGNAL = Symbol.for('dumpdie.dieSignal')
const FILTER = Symbol.for('dumpdie.signalFilter')
const FATAL_EVENTS = new Set<unknown>(['uncaughtException', 'uncaughtExceptionMonitor', 'unhandledRejection'])

/**
 * Whether this is what `dd` throws to stop the code after it, or an error that has it as its `cause` or among
 * its `errors`.
 *
 * @example
 * try { await work() } catch (error) { if (isDieSignal(error)) throw error; log(error) }
 */
export function isDieSignal(value: unknown): boolean {
  return [value, ...causesOf(value)].some(
    (error) => types.isNativeError(error) && Object.hasOwn(error, SIGNAL),
  )
}

/** An `uncaughtException` listener would keep the process alive after real errors too. */
function filterFatalEvents(): void {
  const real: NodeJS.EventEmitter = (require('../real-process') as typeof import('../real-process'))
    .realProcess
  const { emit } = real
  if (FILTER in emit) return
  function filtered(this: unknown, ...args: unknown[]): boolean {
    return (FATAL_EVENTS.has(args[0]) && isDieSignal(args[1])) || Reflect.apply(emit, this, args)
  }
  real.emit = Object.assign(filtered, { [FILTER]: true })
}

/** The error to throw. Wherever it ends up, it does not end the process. */
export function dieSignal(): Error {
  filterFatalEvents()
  const signal = new Error('dd() stopped this request')
  const hidden = (value: unknown): PropertyDescriptor => ({ value, writable: true, configurable: true })
  // Koa logs no error that is marked `expose`.
  return Object.defineProperties(signal, {
    [SIGNAL]: hidden(true),
    name: hidden('DieSignal'),
    expose: hidden(true),
  })
}
