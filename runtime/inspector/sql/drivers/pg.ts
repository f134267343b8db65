import { bind, currentContext, type Loose, markedContext, runIn } from '../context'
import type { Target } from '../hooks/target'
import { wrap, wrapOwn } from '../hooks/wrap'
import { CONNECT_TIMEOUT_MS } from '../plans/limits'
import type { Source } from '../raw-query'
import { attempt, begin, type Driver, ending, fail, type Running, settling, succeed } from '../track'

const HANDLERS = ['handleRowDescription', 'handlePortalSuspended', 'handleEmptyQuery']

function countRows(result: Loose): number | null {
  if (!Array.isArray(result)) return result?.rowCount ?? (result?.rows?.length || null)
  return result.reduce((sum, each) => sum + (countRows(each) ?? 0), 0)
}

const textOf = (config: Loose): unknown =>
  typeof config === 'string' ? config : (config?.text ?? config?.cursor?.text)

const valuesOf = ([config, values]: Loose[]): unknown =>
  values && typeof values !== 'function' ? values : (config?.values ?? config?.cursor?.values)

function sourceOf(Client: Loose, { connectionParameters, password }: Loose): Source {
  const { host, port, user, database, ssl, sslnegotiation, options } = connectionParameters
  const config = { host, port, user, database, password, ssl, sslnegotiation, options }
  return {
    address: JSON.stringify([host, port, user, database, options]),
    async connect() {
      const client = new Client({
        ...config,
        application_name: 'dumpdie',
        connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      })
      client.on('error', () => {})
      await client.connect()
      // The extended protocol takes one statement only.
      const run = async (text: string, values: unknown) =>
        (await client.query({ text, values, queryMode: 'extended' })).rows
      return { run, close: () => client.end() }
    },
  }
}

/** Cursors and streams are told of each message by the client. A listener for `error` would change what one does. */
function watchSubmittable(running: Running, query: Loose): void {
  let rows = 0
  let changed = 0
  const observers: Record<string, (message: Loose) => unknown> = {
    ...Object.fromEntries(HANDLERS.map((name) => [name, () => {}])),
    handleDataRow: () => rows++,
    handleCommandComplete: (message) => (changed += Number(/ (\d+)$/.exec(message?.text)?.[1] ?? 0)),
    handleReadyForQuery: () => succeed(running, rows || changed),
    handleError: (error) => fail(running, error),
  }
  for (const [name, observe] of Object.entries(observers)) {
    wrapOwn(query, name, (self, original, args) => {
      observe(args[0])
      return runIn(running.context, () => original.apply(self, args))
    })
  }
}

function patchClient(Client: Loose): void {
  const driver: Driver = { name: 'pg', dialect: 'postgres', source: (client) => sourceOf(Client, client) }
  wrap(Client.prototype, 'query', (client, query, args) => {
    const [config] = args
    const text = textOf(config) ?? client.connection?.parsedStatements?.[config?.name]
    const running = begin(driver, client, text, valuesOf(args))
    const callbackAt = args.findLastIndex((arg, index) => index > 0 && typeof arg === 'function')
    let promised = false
    if (typeof config?.submit === 'function') watchSubmittable(running, config)
    else if (callbackAt > 0) args[callbackAt] = ending(running, args[callbackAt], countRows)
    else if (typeof config?.callback === 'function') {
      const callback = ending(running, config.callback, countRows)
      args[0] = Object.assign(Object.create(Object.getPrototypeOf(config)), config, { callback })
    } else promised = true
    const result = attempt(running, () => query.apply(client, args))
    return promised && result?.then ? settling(running, result, countRows) : result
  })
}

function patchPool(Pool: Loose): void {
  // pg runs a queued callback in the context of whoever released the client.
  wrap(Pool.prototype, 'connect', (pool, connect, args) => {
    if (args.length) args[0] = bind(args[0], currentContext())
    return connect.apply(pool, args)
  })
  wrap(Pool.prototype, 'query', (pool, query, args) =>
    runIn(markedContext({ sql: textOf(args[0]), values: valuesOf(args) }), () => query.apply(pool, args)),
  )
}

export const pgTargets: Target[] = [
  { package: 'pg', files: ['lib/client.js'], patch: patchClient },
  { package: 'pg-pool', files: ['index.js'], patch: patchPool },
]
