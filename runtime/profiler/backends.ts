import type { Backend } from './backend'
import type { BackendName } from './model'

const NOT_TRACED =
  'The trace back end needs instrumented code. Start the app with ' +
  '"DUMPDIE_TRACE=1 node --import dumpdie/register", or give the bundler plugin "trace: true".'

/** Each is loaded on first use. */
export const backends: Record<BackendName, () => Backend> = {
  sample: () => (require('./sample/backend') as typeof import('./sample/backend')).sampleBackend,
  trace: () => ({
    unavailable: () => NOT_TRACED,
    start() {
      throw new Error(NOT_TRACED)
    },
  }),
}
