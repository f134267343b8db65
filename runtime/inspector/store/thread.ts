import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { Worker } from 'node:worker_threads'
import { processWide } from '../../real-process'
import { warn } from '../../warn'
import type { Opening } from './protocol'

// Under Yarn's Plug'n'Play no package can be read without this one preload.
const YARN_PRELOAD = /--require[ =](?:"[^"]*\.pnp\.c?js"|\S*\.pnp\.c?js)/

/** By script, because two installed versions may not speak the same protocol. */
const threads = processWide('store.threads', () => new Map<string, Worker>())

function findScript(): string {
  const own = join(__dirname, 'worker/store-thread.js')
  if (existsSync(own)) return own
  // We are bundled into the app, and a thread needs a file.
  for (const from of [__filename, resolve('package.json')]) {
    try {
      const root = dirname(createRequire(from).resolve('dumpdie/package.json'))
      return join(root, 'dist/runtime/inspector/store/worker/store-thread.js')
    } catch {
      // It may be installed at the next place.
    }
  }
  throw new Error('dumpdie is bundled into the app, and its store needs the package installed beside it')
}

function startThread(script: string): Worker {
  const thread = new Worker(script, {
    name: 'dumpdie store',
    // The app's loaders and agents stay out. The warning is Node 22's, that node:sqlite is experimental.
    execArgv: ['--no-warnings'],
    env: { ...process.env, NODE_OPTIONS: YARN_PRELOAD.exec(process.env.NODE_OPTIONS ?? '')?.[0] ?? '' },
  })
  const forget = (): boolean => threads.get(script) === thread && threads.delete(script)
  thread.on('exit', forget).on('error', (error) => {
    forget()
    warn("the store's thread failed", error)
  })
  thread.unref()
  threads.set(script, thread)
  return thread
}

/** Has the store's thread serve one more store. A process has one such thread, however many apps it makes. */
export function openOnThread(opening: Opening): void {
  const script = findScript()
  const thread = threads.get(script) ?? startThread(script)
  thread.postMessage(opening, [opening.port])
}
