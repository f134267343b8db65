import type { Backend } from './backend'
import type { BackendName } from './model'

/** Each is loaded on first use. */
export const backends: Record<BackendName, () => Backend> = {
  sample: () => (require('./sample/backend') as typeof import('./sample/backend')).sampleBackend,
  trace: () => (require('./trace/backend') as typeof import('./trace/backend')).traceBackend,
}
