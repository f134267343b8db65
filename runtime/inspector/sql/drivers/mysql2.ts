import { bind, bindAll, currentContext, type Loose, markedContext, runIn } from '../context'
import type { Target } from '../hooks/target'
import { type Around, wrap, wrapOwn } from '../hooks/wrap'
import { CONNECT_TIMEOUT_MS } from '../plans/limits'
import { mysqlOptions } from '../plans/mysql-options'
import type { Row, Source } from '../raw-query'
import { attempt, begin, type Driver, ending, fail, type Running, succeed } from '../track'

const MULTI_STATEMENTS = 0x10000
/** The connection whose `query` or `execute` is running. */
let sending: unknown

const isHeader = (result: Loose): boolean => result?.constructor?.name === 'ResultSetHeader'

const rowsIn = (result: Loose): number =>
  Array.isArray(result) ? result.length : (result?.affectedRows ?? 0)

function countRows(result: Loose, fields: Loose): number {
  // Several statements, or a procedure, give a list of results and a list of their fields.
  const several = Array.isArray(fields) && (fields[0] === undefined || Array.isArray(fields[0]))
  return several ? result.reduce((sum: number, each: unknown) => sum + rowsIn(each), 0) : rowsIn(result)
}

const sqlOf = ([sql]: Loose[]): unknown => (typeof sql === 'string' ? sql : sql?.sql)

const valuesOf = ([sql, values]: Loose[]): unknown =>
  values === undefined || typeof values === 'function'
    ? (sql as { values?: unknown } | undefined)?.values
    : values

function sourceOf(Connection: Loose, { config }: Loose): Source | undefined {
  // A socket that the app made is the app's.
  if (config.stream && typeof config.stream !== 'function') return undefined
  const own = Object.create(Object.getPrototypeOf(config), Object.getOwnPropertyDescriptors(config))
  Object.assign(own, {
    pool: undefined,
    multipleStatements: false,
    clientFlags: config.clientFlags & ~MULTI_STATEMENTS,
    connectTimeout: CONNECT_TIMEOUT_MS,
    typeCast: true,
    debug: false,
  })
  return {
    address: JSON.stringify([own.socketPath, own.host, own.port, own.user, own.database]),
    async connect() {
      const connection = new Connection({ config: own }).on('error', () => {})
      const call = <Result>(method: string, ...args: unknown[]) =>
        new Promise<Result>((resolve, reject) => {
          connection[method](...args, (error: unknown, result: Result) =>
            error ? reject(error) : resolve(result),
          )
        })
      await call('connect')
      return {
        run: (sql, values) => call<Row[]>('query', mysqlOptions(sql, values), values),
        close: () => call('end'),
      }
    },
  }
}

/** A command with no callback speaks through events. A listener for `error` would change what one does. */
function watchEvents(running: Running, command: Loose): void {
  let rows = 0
  wrapOwn(command, 'emit', (self, emit, args) => {
    const [event, value] = args
    if (event === 'result') rows += isHeader(value) ? value.affectedRows : 1
    else if (event === 'error') fail(running, value)
    else if (event === 'end') succeed(running, rows)
    return runIn(running.context, () => emit.apply(self, args))
  })
}

function watchCommand(running: Running, command: Loose): void {
  if (command.onResult) command.onResult = ending(running, command.onResult, countRows)
  else watchEvents(running, command)
}

function patchConnection(Connection: Loose): void {
  // Newer versions have a base class, and another of this file's name on top of it.
  if (!Object.hasOwn(Connection.prototype, 'addCommand')) return
  const driver: Driver = {
    name: 'mysql2',
    dialect: 'mysql',
    source: (connection) => sourceOf(Connection, connection),
  }
  const send: Around = (connection, method, args) => {
    const running = begin(driver, connection, sqlOf(args), valuesOf(args))
    const made = typeof args[0]?.emit === 'function'
    const callbackAt = args.findIndex((arg) => typeof arg === 'function')
    if (made) watchCommand(running, args[0])
    else if (callbackAt > 0) args[callbackAt] = ending(running, args[callbackAt], countRows)
    const outer = sending
    sending = connection
    try {
      const command = attempt(running, () => method.apply(connection, args))
      if (!made && callbackAt < 0 && command) watchEvents(running, command)
      return command
    } finally {
      sending = outer
    }
  }
  wrap(Connection.prototype, 'query', send)
  wrap(Connection.prototype, 'execute', send)
  wrap(Connection.prototype, 'addCommand', (connection, addCommand, args) => {
    const [command] = args
    // A prepared statement's class is not exported, and goes past `execute`.
    if (sending !== connection && command?.statement) {
      watchCommand(begin(driver, connection, command.statement.query, command.parameters), command)
    } else if (sending !== connection && command?.onResult) {
      command.onResult = bind(command.onResult, currentContext())
    }
    return addCommand.apply(connection, args)
  })
}

function patchPool(Pool: Loose): void {
  if (!Object.hasOwn(Pool.prototype, 'getConnection')) return
  wrap(Pool.prototype, 'getConnection', (pool, getConnection, args) => {
    // A cluster's `query` comes only through here.
    const context = currentContext()
    return getConnection.apply(pool, bindAll(args, context?.handover ? context : markedContext()))
  })
  const send: Around = (pool, method, args) =>
    runIn(markedContext({ sql: sqlOf(args), values: valuesOf(args) }), () => method.apply(pool, args))
  wrap(Pool.prototype, 'query', send)
  wrap(Pool.prototype, 'execute', send)
}

export const mysql2Targets: Target[] = ['lib/base', 'lib'].flatMap((folder): Target[] => [
  { package: 'mysql2', files: [`${folder}/connection.js`], patch: patchConnection },
  { package: 'mysql2', files: [`${folder}/pool.js`], patch: patchPool },
])
