// `node --import dumpdie/register`. It runs before every start of the app, so it loads next to nothing.
import { shared } from '../../runtime/shared'
import { lookAhead } from '../dynamic/look-ahead'
import { readEnvironment } from './environment'
import { hasSoundSyncHooks, installHooks } from './hooks'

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
  if (!hasSoundSyncHooks() && inHooksThread()) return
  const options = readEnvironment()
  const dynamic = options.strip ? [] : lookAhead(options.root)
  installHooks({ ...options, dynamic }, { onRequiredModule: installGlobals })
}

shared('loader', register)
