import { executionAsyncResource } from 'node:async_hooks'
import { contexts, type Scope } from '../../request/scope'
import { onSocketWrite } from './sockets'

export interface Ownership {
  /** Whether the callback of this resource, which is about to run, is the request's. */
  owns(resource: object): boolean
  made(resource: object): void
  stop(): void
}

export const ownsEverything: Ownership = { owns: () => true, made() {}, stop() {} }

/**
 * A callback belongs to the request in whose context it runs. Node has set that by the time of the `before`
 * hook, whether or not AsyncLocalStorage stands on async_hooks. Sockets are the exception: the request's body
 * arrives in no context, and a pooled connection calls back in that of whoever opened it.
 */
export function ownershipOf(scope: Scope): Ownership {
  const exceptions = new WeakMap<object, boolean>()
  // The scope that the context names, wrongly, in the latest callback of each such resource.
  const misnamed = new WeakMap<object, Scope | undefined>()
  const named = (): Scope | undefined => contexts.getStore()?.scope

  /** The verdict on the running code, where its context cannot be trusted. */
  function exception(): boolean | undefined {
    const running = executionAsyncResource()
    return misnamed.get(running) === named() ? exceptions.get(running) : undefined
  }

  return {
    owns(resource) {
      if (!named() && Object.getOwnPropertyDescriptor(resource, 'socket')?.value === scope.req.socket) {
        exceptions.set(resource, true)
      }
      const verdict = exceptions.get(resource)
      if (verdict !== undefined) misnamed.set(resource, named())
      return verdict ?? named() === scope
    },
    made(resource) {
      const verdict = exception()
      if (verdict !== undefined) exceptions.set(resource, verdict)
    },
    // An answer belongs to whoever asked last. What a pool sends from within an answer is the next in its queue.
    stop: onSocketWrite((handle) => exceptions.set(handle, exception() === undefined && named() === scope)),
  }
}
