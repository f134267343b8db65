import { hasProxyInChain, isNative, isObject, lookUp } from './reflect'

function ownStack(error: object): PropertyDescriptor | undefined {
  const found = Object.getOwnPropertyDescriptor(error, 'stack')
  // From Node 22 on, the engine's `stack` is a getter.
  return found?.get && isNative(found.get)
    ? { value: found.get.call(error), enumerable: found.enumerable }
    : found
}

const hasPlainHeading = (error: object): boolean =>
  !hasProxyInChain(error) &&
  ['name', 'message', 'code'].every((key) => {
    const found = lookUp(error, key)
    return !found?.get && !isObject(found?.value)
  })

/**
 * The descriptor of an own `stack`. V8 writes that text at the first read, and heads it with `name` and
 * `message`, which may be getters. Then we take the frames and break off, so that the app's own first read
 * still writes what it would have.
 */
export function stackDescriptor(error: object): PropertyDescriptor | undefined {
  if (hasPlainHeading(error)) return ownStack(error)
  const original = Object.getOwnPropertyDescriptor(Error, 'prepareStackTrace')
  let frames: NodeJS.CallSite[] | undefined
  function takeFrames(_error: Error, sites: NodeJS.CallSite[]): never {
    frames = sites
    throw sites
  }
  Object.defineProperty(Error, 'prepareStackTrace', { value: takeFrames, configurable: true, writable: true })
  try {
    return ownStack(error)
  } catch (thrown) {
    if (!frames) throw thrown
    return { value: frames.map((frame) => `    at ${frame}`).join('\n') }
  } finally {
    if (original) Object.defineProperty(Error, 'prepareStackTrace', original)
    else Reflect.deleteProperty(Error, 'prepareStackTrace')
  }
}
