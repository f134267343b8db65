import Module from 'node:module'
import { pathToFileURL } from 'node:url'
import type { StepOptions } from '../steps'
import { type Compiler, hookCommonJs } from './commonjs'
import { rewriteLoaded } from './load'

/**
 * By major version, the first release in which synchronous hooks can stand beside asynchronous ones and
 * leave `require` whole in an imported CommonJS file.
 */
const SOUND_SYNC_HOOKS: Record<number, [minor: number, patch: number]> = {
  22: [22, 3],
  24: [11, 1],
  25: [1, 0],
}

export function hasSoundSyncHooks(): boolean {
  const [major = 0, minor = 0, patch = 0] = process.versions.node.split('.').map(Number)
  const since = SOUND_SYNC_HOOKS[major]
  return since ? (minor - since[0] || patch - since[1]) >= 0 : major >= 26
}

/** Applies the steps to what loads from now on. `onRequiredModule` hears of an ES module whose imports will be missed. */
export function installHooks(
  options: StepOptions,
  { modules = true, onRequiredModule }: { modules?: boolean; onRequiredModule?: () => void },
): void {
  const sync = hasSoundSyncHooks()
  if (modules && sync) {
    Module.registerHooks({ load: (url, context, next) => rewriteLoaded(url, next(url, context), options) })
  } else if (modules) Module.register('./async-hooks.js', pathToFileURL(__filename), { data: options })
  hookCommonJs(Module.prototype as unknown as Compiler, options, sync ? undefined : onRequiredModule)
}
