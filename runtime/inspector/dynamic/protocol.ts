// What a function that is prepared for dynamic profiling and the runtime agree on.
import { steps } from '../../profiler/trace/protocol'

/** The global that such a function calls with its sites. It gives a `BlockCall` if the request is recorded. */
export const BLOCK_GLOBAL = '__dumpdie_blocks'

/** It pauses as a traced function does. With no step, it has ended. */
export const blockSteps = { ...steps, open: 6, close: 7, fail: 8, return: 9 } as const

/** `site` is an index into the function's sites. Without it, the step is about all of them. */
export type BlockCall = (value?: unknown, step?: number, site?: number) => unknown

/** The target's id, and the place where its block starts. */
export type BlockSite = [id: string, file: string, line: number]
