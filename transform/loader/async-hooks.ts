// For `module.register`, which runs this file in a thread of its own.
import type { InitializeHook, LoadHook } from 'node:module'
import type { StepOptions } from '../steps'
import { rewriteLoaded } from './load'

let options: StepOptions

export const initialize: InitializeHook<StepOptions> = (given) => {
  // The inspector registers this file again for dynamic profiling, and Node keeps one copy of it.
  options = options ? { ...options, dynamic: [...(options.dynamic ?? []), ...(given.dynamic ?? [])] } : given
}

export const load: LoadHook = async (url, context, next) =>
  rewriteLoaded(url, await next(url, context), options)
