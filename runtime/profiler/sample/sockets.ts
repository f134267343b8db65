import { Socket } from 'node:net'
import { shared } from '../../shared'

type Listener = (handle: object) => void

const METHODS = ['_write', '_writev'] as const
const state = shared('profiler.sockets', () => ({
  listeners: new Set<Listener>(),
  undo: [] as (() => void)[],
}))

/** A getter, since a wrapper would stand in the sampled stacks, and the write's time would pass for ours. */
function watch(method: string): () => void {
  const { prototype } = Socket
  const original = Object.getOwnPropertyDescriptor(prototype, method)
  if (!original?.configurable || !original.value) return () => {}
  function get(this: { _handle?: object; server?: object }): unknown {
    if (this._handle && !this.server) for (const listener of state.listeners) listener(this._handle)
    return original?.value
  }
  function set(this: object, value: unknown): void {
    Object.defineProperty(this, method, { ...original, value })
  }
  Object.defineProperty(prototype, method, { configurable: true, get, set })
  return () => {
    if (Object.getOwnPropertyDescriptor(prototype, method)?.get !== get) return
    Object.defineProperty(prototype, method, original)
  }
}

/** Tells of each write to an outgoing connection, until the returned function is called. */
export function onSocketWrite(listener: Listener): () => void {
  if (state.listeners.add(listener).size === 1) state.undo = METHODS.map(watch)
  return () => {
    state.listeners.delete(listener)
    if (!state.listeners.size) for (const undo of state.undo) undo()
  }
}
