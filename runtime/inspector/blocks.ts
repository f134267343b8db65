import { types } from 'node:util'
import { isDieSignal } from '../request/die'
import { type Context, contexts } from '../request/scope'
import { captureStack } from '../stack/frames'
import { errorText } from './record/error-text'
import { currentBlock, currentRecording, MAX_SPANS, type Place, type RawBlock } from './recording'

// biome-ignore lint/suspicious/noExplicitAny: the only constraint that every function meets
type AnyFunction = (this: any, ...args: any[]) => any

/** A method decorator, in the standard form and in that of `experimentalDecorators`. */
export interface ProfileDecorator {
  <Method extends AnyFunction>(method: Method, context: { kind: 'method' | 'getter' | 'setter' }): Method
  (target: object, key: string | symbol, descriptor: PropertyDescriptor): void
}

/** Reaches from `captureStack`, through the public function, to its caller. */
const TO_CALLER = 3

/** `in` comes first, since a proxy may answer to any name, as an RPC client does. */
export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof value === 'object' && value !== null && 'then' in value && typeof value.then === 'function'

export function endBlock(block: RawBlock): void {
  block.end = performance.now()
}

export function noteFailure(block: RawBlock, thrown: unknown): void {
  if (!isDieSignal(thrown)) block.error = errorText(thrown)
}

function fail(block: RawBlock, thrown: unknown): never {
  endBlock(block)
  noteFailure(block, thrown)
  throw thrown
}

/**
 * A query builder starts work when its `then` is called, which may be never. So it is handed back itself, and
 * the block goes on if it is awaited.
 */
function timeWhenAwaited(lazy: PromiseLike<unknown>, block: RawBlock, context: Context): void {
  const own = Object.getOwnPropertyDescriptor(lazy, 'then')
  const original = lazy.then
  function then(this: unknown, resolve?: AnyFunction, reject?: AnyFunction): unknown {
    if (own) Reflect.defineProperty(lazy, 'then', own)
    else Reflect.deleteProperty(lazy, 'then')
    block.end = undefined
    const resolved = (value: unknown): unknown => {
      endBlock(block)
      return resolve ? resolve(value) : value
    }
    const rejected = (thrown: unknown): unknown => {
      endBlock(block)
      noteFailure(block, thrown)
      if (reject) return reject(thrown)
      throw thrown
    }
    return contexts.run(context, () => original.call(this, resolved, rejected))
  }
  Reflect.defineProperty(lazy, 'then', { value: then, configurable: true, writable: true })
}

/** Ends the block when `result` settles, and gives what the caller is to get in its place. */
export function follow(result: unknown, block: RawBlock, context: Context): unknown {
  // By name, since Jest gives a test its own `Promise`.
  if (!types.isPromise(result) || result.constructor.name !== 'Promise') {
    endBlock(block)
    if (isThenable(result)) timeWhenAwaited(result, block, context)
    return result
  }
  // Watching a promise marks it as handled, so the caller gets the derived one, which is not.
  const derived = result.then(
    (value) => {
      endBlock(block)
      return value
    },
    (thrown) => fail(block, thrown),
  )
  if (Object.getOwnPropertyNames(result).length === 0) return derived
  // It has methods of its own, such as `cancel`, which the caller needs.
  derived.catch(() => {})
  return result
}

/** Starts a block of the request that is being recorded. What runs in its `context` belongs to it. */
export function beginBlock(name: string, place: Place): { block: RawBlock; context: Context } | undefined {
  const recording = currentRecording()
  if (!recording) return undefined
  if (recording.blocks.length >= MAX_SPANS) {
    recording.omittedBlocks++
    return undefined
  }
  const start = performance.now()
  const block: RawBlock = { name, place, start, end: undefined, error: null, block: currentBlock() }
  return { block, context: { ...(contexts.getStore() as Context), block: recording.blocks.push(block) - 1 } }
}

/** Runs `fn` as a timed block of the request that is being recorded, or else only runs it. */
function timeBlock<Result>(name: string, place: Place, fn: () => Result): Result {
  const begun = beginBlock(name, place)
  if (!begun) return fn()
  const { block, context } = begun
  let result: Result
  try {
    result = contexts.run(context, fn)
  } catch (thrown) {
    fail(block, thrown)
  }
  return follow(result, block, context) as Result
}

export function timed<Fn extends AnyFunction>(fn: Fn, name: string, place: Place): Fn {
  // A proxy keeps the name, the properties and the `length`, by which Express knows an error handler.
  return new Proxy(fn, {
    apply: (target, self, args) => timeBlock(name, place, () => Reflect.apply(target, self, args)),
  })
}

function decorator(name: string | undefined, place: Place): ProfileDecorator {
  return ((target: unknown, about: unknown, descriptor?: PropertyDescriptor) => {
    const standard = typeof about === 'object' ? (about as DecoratorContext) : undefined
    const key = String(standard ? standard.name : about)
    if (standard && ['method', 'getter', 'setter'].includes(standard.kind)) {
      return timed(target as AnyFunction, name ?? key, place)
    }
    const parts = (['value', 'get', 'set'] as const).filter(
      (part) => typeof descriptor?.[part] === 'function',
    )
    if (!descriptor || !parts.length) throw new TypeError('dumpdie: @profile() decorates only methods.')
    for (const part of parts) descriptor[part] = timed(descriptor[part], name ?? key, place)
    return descriptor
  }) as ProfileDecorator
}

/**
 * Runs `fn` and returns its result. In a request that the inspector records, it is timed as a block that owns
 * the queries run inside it. Without `fn` it gives a method decorator: `@profile('name')`.
 *
 * @example
 * const total = await profile('price the cart', () => priceCart(cart))
 */
export function profile<Result>(name: string, fn: () => Result): Result
export function profile(name?: string): ProfileDecorator
export function profile(name?: string, fn?: () => unknown): unknown {
  const decorates = fn === undefined
  if (
    !(typeof name === 'string' || (decorates && name === undefined)) ||
    !(decorates || typeof fn === 'function')
  ) {
    throw new TypeError("dumpdie: use profile('name', fn), profile.wrap(fn) or @profile('name').")
  }
  if (decorates) return decorator(name, captureStack(TO_CALLER))
  const recording = currentRecording()
  if (!recording) return fn()
  const start = performance.now()
  const place = recording.blocks.length < MAX_SPANS ? captureStack(TO_CALLER) : {}
  recording.overheadMs += performance.now() - start
  return timeBlock(name as string, place, fn)
}

/**
 * Gives a function that does what `fn` does, each call as a timed block. `name` defaults to the function's.
 *
 * @example
 * const loadUser = profile.wrap(async (id) => db.users.find(id), 'load the user')
 */
profile.wrap = <Fn extends AnyFunction>(fn: Fn, name?: string): Fn => {
  if (typeof fn !== 'function')
    throw new TypeError('dumpdie: profile.wrap(fn, name?) takes the function first.')
  return timed(fn, String(name ?? (fn.name || 'anonymous')), captureStack(TO_CALLER))
}
