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

/** No hook sees the code of `-e`, `-p`, stdin or the REPL. */
const runsNoFile = (): boolean =>
  (process.argv[1] ?? '-') === '-' ||
  process.execArgv.some((flag) => /^(?:-e|-p|-pe|--eval|--print)(?:=|$)/.test(flag))

/** For code that no hook sees, such as the imports of a required ES module without synchronous hooks. */
function installGlobals(): void {
  require('../../runtime/globals')
}

function register(): void {
  if (!hasSoundSyncHooks() && inHooksThread()) return
  const options = readEnvironment()
  if (runsNoFile()) installGlobals()
  const dynamic = options.strip ? [] : lookAhead(options.root)
  installHooks({ ...options, dynamic }, { onRequiredModule: installGlobals })
}

shared('loader', register)
