// What `dumpdie` and `dumpdie/runtime` are in a browser. Nothing below this file may import a Node module.
export { configure, dd, ddAt, dump, dumpAt, isDieSignal } from './calls'

const nothing = (): void => {}

/** There is no request to time, so a block only runs, and a decorator leaves its method as it is. */
export const profile = /* @__PURE__ */ Object.assign(
  (_name?: string, fn?: () => unknown): unknown => (fn ? fn() : nothing),
  { wrap: <Fn>(fn: Fn): Fn => fn },
)

export const renderDump = (): string => ''

export const defineCaster = (): (() => void) => nothing

export const recordQuery = nothing
