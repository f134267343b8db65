import { type Loose, markedContext, runIn } from '../context'
import type { Target } from '../hooks/target'
import { wrap, wrapOwn, wrapSlot } from '../hooks/wrap'
import { markAwaits } from '../orms/origins'
import { CONNECT_TIMEOUT_MS } from '../plans/limits'
import type { Source } from '../raw-query'
import { begin, type Driver, fail, type Running, succeed } from '../track'

const BYTEA = 17
/** Version 3's options, by the `canceller` that all the queries of one `postgres()` share. */
const learned = new WeakMap<object, object>()

function sourceOf(postgres: Loose, options: Loose): Source {
  const { host, port, path, user, database, connection } = options
  return {
    address: JSON.stringify([host, port, path, user, database, connection]),
    async connect() {
      // Options that have been parsed are taken as they are: `listen` opens its connection in this way.
      const sql = postgres({
        ...options,
        max: 1,
        min: 0,
        connect_timeout: CONNECT_TIMEOUT_MS / 1000,
        connection: { ...connection, application_name: 'dumpdie' },
        parameters: {},
        // Stored bytes are in the server's notation already, which version 3 would encode once more.
        serializers: { ...options.serializers, [BYTEA]: String },
        debug: false,
        onnotice: () => {},
        onclose: undefined,
        onparameter: undefined,
      })
      const close = () => sql.end({ timeout: 0 })
      const reserved = await sql
        .reserve()
        .catch((error: unknown) => close().then(() => Promise.reject(error)))
      return { run: (text, values) => reserved.unsafe(text, values ?? [], { simple: false }), close }
    },
  }
}

/**
 * Version 3 shows its options only to the helpers within a query. So the first query of each pool gets an empty
 * helper at its end, until it is built. Gives the function that takes it out again.
 */
function learnOptions(query: Loose, Builder: Loose): () => void {
  const { strings, args, canceller } = query
  if (!canceller || learned.has(canceller) || !strings.length) return () => {}
  const helper = Object.create(Builder.prototype)
  helper.build = (_before: string, _values: unknown, _types: unknown, options: object) => {
    learned.set(canceller, options)
    query.args = args
    return ''
  }
  query.strings = [...strings, '']
  query.args = [...args.slice(0, strings.length - 1), helper]
  return () => Object.assign(query, { strings, args })
}

function countRows(result: Loose): number | null {
  if (!Array.isArray(result)) return null
  const { count, command } = result as Loose
  if (command === undefined) return result.reduce((sum, each) => sum + (countRows(each) ?? 0), 0)
  return count ?? (result.length || null)
}

/** For a query that failed before it was built. */
const roughText = ({ strings }: Loose): string =>
  strings.reduce(
    (text: string, part: string, index: number) => `${text}${index ? `$${index}` : ''}${part}`,
    '',
  )

/** A query is lazy, and its text is known only when the driver builds it, in the context of a connection. */
function watchQuery(driver: Driver, query: Loose, Builder: Loose): void {
  const context = markedContext()
  let running: Running | undefined
  let streamed = 0
  const restore = query.build ? () => {} : learnOptions(query, Builder)
  const start = (text: unknown, values: unknown): Running => {
    const options = query.handler.options ?? learned.get(query.canceller)
    running ??= runIn(context, () => begin(driver, options, text, values, context?.origin))
    return running
  }
  if (query.build) {
    wrapOwn(query, 'build', (self, build, args) => {
      const built = build.apply(self, args)
      start(built.text, built.values)
      return built
    })
  } else {
    // The values become text as they are sent.
    Object.defineProperty(query, 'parameters', {
      configurable: true,
      set(value) {
        Object.defineProperty(query, 'parameters', { value, writable: true, enumerable: true })
        restore()
        start(query.string, value)
      },
    })
  }
  const observers: Record<string, (value: Loose) => unknown> = {
    resolve: (result) => running && succeed(running, streamed || countRows(result)),
    reject: (error) => {
      restore()
      fail(running ?? start(roughText(query), query.args), error)
    },
    cursorFn: (rows) => (streamed += rows.length),
    forEachFn: () => streamed++,
  }
  for (const [name, observe] of Object.entries(observers)) {
    if (!query[name]) continue
    wrapSlot(query, name, (self, original, args) => {
      observe(args[0])
      return runIn(context, () => original.apply(self, args))
    })
  }
}

function patch(entry: Loose, { Query }: Loose, { Builder }: Loose): void {
  const postgres = entry.default ?? entry
  const driver: Driver = {
    name: 'postgres',
    dialect: 'postgres',
    source: (options) => sourceOf(postgres, options),
  }
  wrap(Query.prototype, 'handle', (query, handle, args) => {
    // What the driver asks for itself, such as the array types, has a handler of its own.
    const byApp = query.canceller || query.handler?.cancel
    if (byApp && !query.executed && !query.onlyDescribe) {
      for (const part of query.parts ?? [query]) watchQuery(driver, part, Builder)
    }
    return handle.apply(query, args)
  })
  markAwaits(Query.prototype)
}

const filesIn = (folder: string): Target['files'] => [
  `${folder}/index.js`,
  `${folder}/query.js`,
  `${folder}/types.js`,
]

export const postgresJsTargets: Target[] = [
  { package: 'postgres', files: filesIn('src'), esm: true, patch },
  { package: 'postgres', files: filesIn('cjs/src'), patch },
]
