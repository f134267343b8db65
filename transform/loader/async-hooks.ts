// For `module.register`, which runs this file in a thread of its own.
import type { InitializeHook, LoadHook } from 'node:module'
import type { StepOptions } from '../steps'
import { rewriteLoaded } from './load'

let options: StepOptions

export const initialize: InitializeHook<StepOptions> = (given) => {
  options = given
}

export const load: LoadHook = async (url, context, next) =>
  rewriteLoaded(url, await next(url, context), options)
