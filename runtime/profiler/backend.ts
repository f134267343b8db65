import type { Scope } from '../request/scope'
import type { Measurement } from './model'
import type { ProfilerSettings } from './options'

/** A measurement under way. */
export interface Run {
  /** Called once. It is synchronous, as the command calls it while the process exits. */
  stop(): Measurement
}

export interface Backend {
  /** Why it cannot measure in this process, and how to turn it on. `whole` is true under the command. */
  unavailable?(whole?: boolean): string | undefined
  /** Measures one request or, with no scope, the whole process from before its first line. */
  start(scope: Scope | undefined, settings: ProfilerSettings): Run
  /** What the command adds to the Node process that runs the script. */
  command?: { nodeArgs: string[]; env: Record<string, string> }
}
