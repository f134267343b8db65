import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { dumpdie } from '../runtime/adapters/http'
import { type Api, createApi } from '../runtime/inspector/api/index'
import { type DumpOptions, resolveSettings, type Settings } from '../runtime/options/settings'
import { mayInspect } from '../runtime/request/access'
import { answer } from '../runtime/request/answer'
import { currentScope, type Reply, type Scope } from '../runtime/request/scope'
import { openGiven, parseStoreArgs, requests, storeUsage, wholeNumber } from './store-args'
import { UsageError } from './usage-error'

const HOST = '127.0.0.1'
const DEFAULT_PORT = 3867
const BASE = '/_dumpdie'

export const usage = `Usage: dumpdie ui [--store STORE] [--port PORT] [--editor EDITOR]

Serves the inspector for a store, to this machine only, until Ctrl-C.

${storeUsage}
  --port PORT         Default: ${DEFAULT_PORT}, or a free one if that is taken. 0 picks a free one
  --editor EDITOR     For links to the source, as the option dump.editor`

const NOT_LOCAL: Reply = {
  status: 403,
  headers: { 'content-type': 'text/plain; charset=utf-8' },
  body: 'dumpdie ui answers only at localhost, with no proxy between. From another machine, use `ssh -L`.\n',
}

async function replyTo(scope: Scope, api: Api): Promise<Reply> {
  if (!(await mayInspect(scope))) return NOT_LOCAL
  const { url } = scope
  const rest = url.slice(BASE.length)
  if (url.startsWith(BASE) && /^($|[/?])/.test(rest)) return api(scope.req, rest, BASE)
  return { status: 307, headers: { location: BASE + (url.startsWith('/') ? url : '/') }, body: '' }
}

async function listen(server: Server, port: number | undefined): Promise<void> {
  try {
    await once(server.listen(port ?? DEFAULT_PORT, HOST), 'listening')
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error
    if (port !== undefined) throw new Error(`port ${port} is in use. Choose another, or 0 for a free one.`)
    await listen(server, 0)
  }
}

function pageSettings(options: { dump: DumpOptions }): Settings['dump'] {
  try {
    return resolveSettings(options).dump
  } catch (error) {
    throw new UsageError((error as Error).message.replace('dumpdie: option "dump.editor"', '--editor'))
  }
}

export async function run(args: string[]): Promise<number> {
  const { given, flags } = parseStoreArgs(args, 'port', 'editor')
  const port = wholeNumber('port', flags.port, 65_535)
  // This process is a developer's tool even in a production shell, and answers by the rules of development.
  process.env.NODE_ENV = 'development'
  const options = { dump: { editor: flags.editor } as DumpOptions }
  const page = pageSettings(options)
  const { store, label } = openGiven(given)
  const { total } = await store.list({ limit: 0 })
  const api = createApi(store, { page, explainFlags: {} })
  const server = createServer(
    dumpdie(async () => {
      const scope = currentScope() as Scope
      answer(scope, await replyTo(scope, api))
    }, options),
  )
  await listen(server, port)
  console.log(`http://${HOST}:${(server.address() as AddressInfo).port}${BASE}`)
  console.log(`Showing ${requests(total)} in ${label}. Press Ctrl-C to stop.`)
  await once(server, 'close')
  return 0
}
