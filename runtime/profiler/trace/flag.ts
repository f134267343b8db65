// The global that instrumented code tests. It is set only while a profiled request holds the thread, so other
// requests run at full speed and are never counted.
import { shared } from '../../shared'
import { TRACE_GLOBAL, type Tracer } from './protocol'

const holder = globalThis as { [TRACE_GLOBAL]?: Tracer | null }
const listening = shared('profiler.tracers', () => new Set<Tracer>())

export const isInstrumented = (): boolean => TRACE_GLOBAL in holder

/** One request can be in two profiles: its own and the inspector's, or that of the whole process. */
const everyTracer: Tracer = (site) => {
  const calls = [...listening].map((tracer) => tracer(site))
  return (value, step) => {
    for (const call of calls) call(value, step)
    return value
  }
}

export function listen(tracer: Tracer, on: boolean): void {
  if (on) listening.add(tracer)
  else listening.delete(tracer)
  const [only = null] = listening
  if (!isInstrumented()) Object.defineProperty(holder, TRACE_GLOBAL, { value: null, writable: true })
  holder[TRACE_GLOBAL] = listening.size > 1 ? everyTracer : only
}
