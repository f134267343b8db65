// mariadb exports only factories, keeps its state in #private fields, and ships as one minified file for
// `require`. What all its builds and both its APIs share is the command object that each query becomes.
import { EventEmitter } from 'node:events'
import { bindAll, currentContext, type Loose, markedContext, runIn } from '../context'
import type { Target } from '../hooks/target'
import { claim, wrap, wrapOwn, wrapSlot } from '../hooks/wrap'
import { CONNECT_TIMEOUT_MS } from '../plans/limits'
import { mysqlOptions } from '../plans/mysql-options'
import type { Row, Source } from '../raw-query'
import { begin, type Driver, fail, type Running, succeed } from '../track'

/** The prototype of the object that `create` makes, which is stopped at its first listener, before any socket. */
function prototypeMadeBy(create: () => Loose, event: string): Loose {
  const { on } = EventEmitter.prototype
  let prototype: unknown
  EventEmitter.prototype.on = function (name, listener) {
    if (name !== event) return on.call(this, name, listener)
    prototype = Object.getPrototypeOf(this)
    throw new Error('Stopped')
  }
  try {
    create()?.catch?.(() => {})
  } catch {
    // That was the error above.
  } finally {
    EventEmitter.prototype.on = on
  }
  if (!prototype) throw new Error('this version is not known')
  return prototype
}

/** The class that text queries, executions, batches and streams all extend. */
function commandPrototype(connection: Loose): object {
  let command: object = {}
  const stub = { opts: {}, addCommand: (made: object) => (command = made) }
  connection.query.call(
    stub,
    { sql: 'SELECT 1' },
    () => {},
    () => {},
  )
  return Object.getPrototypeOf(Object.getPrototypeOf(command))
}

function sourceOf(Connection: Loose, given: Loose): Source {
  const options: Loose = {}
  // The options of one query inherit from those of the connection, which are an EventEmitter too.
  for (const key in given) if (!(key in EventEmitter.prototype)) options[key] = given[key]
  Object.assign(options, {
    multipleStatements: false,
    connectTimeout: CONNECT_TIMEOUT_MS,
    initSql: undefined,
    typeCast: undefined,
    timeout: undefined,
    metaAsArray: false,
    logger: {},
  })
  return {
    address: JSON.stringify([options.socketPath, options.host, options.port, options.user, options.database]),
    async connect() {
      const connection = new Connection(options).on('error', () => {})
      await connection.connect()
      const call = <Result>(method: string, details: object) =>
        new Promise<Result>((resolve, reject) => connection[method](details, resolve, reject))
      return {
        run: (sql, values) => call<Row[]>('query', { sql, values, opts: mysqlOptions(sql, values) }),
        close: () => call('end', {}),
      }
    },
  }
}

function changedRows(result: Loose): number {
  if (!Array.isArray(result)) return result?.affectedRows ?? 0
  return result.reduce((sum, each) => sum + changedRows(each), 0)
}

function watchCommand(running: Running, command: Loose): void {
  let rows = 0
  const observers: Record<string, (value: unknown) => unknown> = {
    resolve: (result) => succeed(running, rows || changedRows(result)),
    reject: (error) => fail(running, error),
    handleNewRows: () => rows++,
    emit: () => {},
  }
  for (const [name, observe] of Object.entries(observers)) {
    wrapSlot(command, name, (self, original, args) => {
      observe(args[0])
      return runIn(running.context, () => original.apply(self, args))
    })
  }
}

function patch(entry: Loose): void {
  const connection = prototypeMadeBy(() => entry.createConnection({}), 'close_prepare')
  if (!claim(connection, 'commands')) return
  const pool = prototypeMadeBy(() => entry.createPool({}), '_idle')
  const driver: Driver = {
    name: 'mariadb',
    dialect: 'mysql',
    source: (opts) => sourceOf(connection.constructor, opts),
  }
  const executions = new WeakMap<object, Running>()

  function watchPrepare(command: Loose, opts: object, values: unknown): void {
    const { sql, cmdParam } = command
    const context = currentContext()?.handover
      ? currentContext()
      : markedContext(values ? { sql, values } : undefined)
    wrapOwn(command, 'resolve', (self, resolve, args) => runIn(context, () => resolve.apply(self, args)))
    wrapOwn(command, 'reject', (self, reject, args) =>
      runIn(context, () => {
        fail(executions.get(cmdParam) ?? begin(driver, opts, sql, values), args[0])
        return reject.apply(self, args)
      }),
    )
  }

  // The last thing that a command's constructor sets. Its `start` would be too late: that runs from a queue.
  Object.defineProperty(commandPrototype(connection), 'initialValues', {
    configurable: true,
    set(this: Loose, value: unknown) {
      Object.defineProperty(this, 'initialValues', {
        value,
        writable: true,
        enumerable: true,
        configurable: true,
      })
      const inherited = Object.getPrototypeOf(this.opts)
      const opts = inherited?.host ? inherited : this.opts
      if (this.readPrepareResultPacket) watchPrepare(this, opts, value)
      else {
        const running = begin(driver, opts, this.sql, value)
        if (this.cmdParam) executions.set(this.cmdParam, running)
        watchCommand(running, this)
      }
    },
  })
  // What a new connection sends to set itself up is no query of the request that happened to open it.
  wrap(connection, 'connect', (self, connect, args) => runIn(undefined, () => connect.apply(self, args)))
  for (const name of ['ping', 'reset', 'changeUser', 'end']) {
    wrap(connection, name, (self, method, args) => method.apply(self, bindAll(args, currentContext())))
  }
  wrap(pool, 'getConnection', (self, getConnection, args) => {
    const context = args[0]?.sql ? markedContext(args[0]) : currentContext()
    return getConnection.apply(self, bindAll(args, context))
  })
}

export const mariadbTargets: Target[] = [
  { package: 'mariadb', files: ['promise.js'], esm: true, patch },
  ...['callback.js', 'dist/promise.cjs', 'dist/callback.cjs'].map(
    (file): Target => ({ package: 'mariadb', files: [file], patch }),
  ),
]
