// `node --import dumpdie/register`. It runs before every start of the app, so it loads next to nothing.
import Module from 'node:module'
import { pathToFileURL } from 'node:url'
import { shared } from '../../runtime/shared'
import { type Compiler, hookCommonJs } from './commonjs'
import { readEnvironment } from './environment'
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

function hasSoundSyncHooks(): boolean {
  const [major = 0, minor = 0, patch = 0] = process.versions.node.split('.').map(Number)
  const since = SOUND_SYNC_HOOKS[major]
  return since ? (minor - since[0] || patch - since[1]) >= 0 : major >= 26
}

/** Node runs `--require` in the thread of asynchronous hooks too, and no app code. */
function inHooksThread(): boolean {
  const { isMainThread, parentPort } = require('node:worker_threads') as typeof import('node:worker_threads')
  return !isMainThread && !parentPort
}

/** Without synchronous hooks, nothing sees the imports of a required ES module. Their bare calls still work. */
function installGlobals(): void {
  require('../../runtime/globals')
}

function register(): void {
  const sync = hasSoundSyncHooks()
  if (!sync && inHooksThread()) return
  const options = readEnvironment()
  if (sync) {
    Module.registerHooks({ load: (url, context, next) => rewriteLoaded(url, next(url, context), options) })
  } else Module.register('./async-hooks.js', pathToFileURL(__filename), { data: options })
  hookCommonJs(Module.prototype as unknown as Compiler, options, sync ? undefined : installGlobals)
}

shared('loader', register)
