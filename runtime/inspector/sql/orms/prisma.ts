import { currentContext, type Loose, originHere, type QueryContext, recordingOf, runIn } from '../context'
import type { Target } from '../hooks/target'
import type { Origin } from '../raw-query'

/** V8 can follow the awaits up to the app only from behind an await of our own. */
async function fillIn(origin: Origin, outer: QueryContext, result: unknown): Promise<unknown> {
  await undefined
  Object.assign(origin, originHere(outer))
  return result
}

function withOrigin(outer: QueryContext, run: () => unknown): Promise<unknown> {
  const origin: Origin = { stack: undefined, parent: undefined }
  return fillIn(origin, outer, runIn({ ...outer, origin }, run))
}

/** Apart from the stack, it does what Prisma does with no helper. */
const helper = {
  isEnabled: () => false,
  getTraceParent: () => '00-10-10-00',
  getActiveContext: () => undefined,
  dispatchEngineSpans(_spans: unknown, events?: unknown[], emit?: (event: unknown) => void) {
    for (const event of events ?? []) emit?.(event)
  },
  runInChildSpan(span: Loose, run: () => unknown) {
    const isCall = span?.name === 'operation' || span?.name === 'transaction'
    const outer = currentContext()
    return isCall && outer && recordingOf(outer) ? withOrigin(outer, run) : run()
  },
}

/**
 * Prisma batches queries on the next tick, which cuts them off from the app's await, and its client has no
 * prototype within reach. Its one hook is a global for tracing. A real tracer takes that over, before or after.
 */
function patch(): void {
  ;(globalThis as Loose).PRISMA_INSTRUMENTATION ??= { helper }
}

// A generated client may have its own copy of the runtime, but each needs this small package.
export const prismaTargets: Target[] = [
  { package: '@prisma/client-runtime-utils', files: ['dist/index.js'], patch },
  { package: '@prisma/client-runtime-utils', files: ['dist/index.mjs'], esm: true, patch },
]
