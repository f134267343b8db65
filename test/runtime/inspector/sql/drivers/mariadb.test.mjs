import assert from 'node:assert/strict'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { mariadbUrl, needs } from '../../../../support/needs.mjs'
import { suite } from '../../../../support/suite.mjs'
import {
  assertAttributed,
  assertRecorded,
  called,
  databases,
  fromDatabases,
  inspected,
  mysqlSettings,
} from '../inspected.mjs'

const importFile = (file) => import(pathToFileURL(join(databases, 'node_modules/mariadb', file)))
const builds = {
  import: [await importFile('promise.js'), await importFile('callback.js')],
  require: [fromDatabases('mariadb'), fromDatabases('mariadb/callback')],
  3.4: [fromDatabases('mariadb-3.4'), fromDatabases('mariadb-3.4/callback')],
}
const sql = 'select ? as n'

for (const [build, [promises, callbacks]] of Object.entries(builds)) {
  const test = suite(`mariadb, ${build}`, { skip: needs.mariadb })
  let app
  let pool
  let callbackPool
  let connection
  let early

  test.before(async () => {
    const settings = { ...mysqlSettings(mariadbUrl), connectionLimit: 2, acquireTimeout: 60_000 }
    pool = promises.createPool(settings)
    callbackPool = callbacks.createPool(settings)
    connection = await promises.createConnection(settings)
    early = await connection.prepare(sql)
    app = await inspected()
  })
  test.after(() =>
    Promise.all([pool.end(), called((done) => callbackPool.end(done)), connection.end(), app.close()]),
  )

  const forms = {
    promise: (n) => pool.query(sql, [n]),
    execute: (n) => pool.execute(sql, [n]),
    named: (n) => pool.query({ sql: 'select :n as n', namedPlaceholders: true }, { n }),
    'prepared earlier': (n) => early.execute([n]),
    stream: (n) => connection.queryStream(sql, [n]).toArray(),
    'prepared stream': (n) => early.executeStream([n]).toArray(),
    callback: (n) => called((done) => callbackPool.query(sql, [n], done)),
    'nested callbacks': (n) =>
      called((done) => {
        callbackPool.getConnection((_, held) => {
          held.prepare('select ? as m', (_, statement) => {
            statement.execute([n], () => {
              held.query(sql, [n]).on('end', () => {
                held.release()
                callbackPool.execute(sql, [n], done)
              })
            })
          })
        })
      }),
    async transaction(n) {
      const held = await pool.getConnection()
      await held.beginTransaction()
      await held.query(sql, [n])
      await held.commit()
      await held.release()
    },
  }

  // The pool sends a ROLLBACK for a connection that is released within an event of its query.
  test('records each form', () =>
    assertRecorded(app, 'mariadb', forms, { 'nested callbacks': 4, transaction: 3 }))

  test('gives each of 200 requests on a pool of 2 its own queries', () => assertAttributed(app, forms))

  test('records a batch as one query', async () => {
    await connection.query('create temporary table notes (id int)')
    const { queries, result } = await app.record(() =>
      connection.batch('insert into notes values (?)', [[1], [2]]),
    )
    assert.equal(result.affectedRows, 2)
    assert.deepEqual(
      queries.map(({ params, rows, stack }) => [params, rows, stack[0].app]),
      [[[[1], [2]], 2, true]],
    )
  })

  test('keeps each error once, and the app gets them as before', async () => {
    const { queries } = await app.record(async () => {
      const unknown = { code: 'ER_BAD_FIELD_ERROR' }
      await assert.rejects(pool.query('select nope'), unknown)
      await assert.rejects(pool.execute('select nope'), unknown)
      await assert.rejects(connection.prepare('select nope'), unknown)
      await assert.rejects(connection.queryStream('select nope').toArray(), unknown)
    })
    assert.deepEqual(
      queries.map(({ error }) => /Unknown column/.test(error)),
      Array(4).fill(true),
    )
  })

  test('leaves out what a new connection sends to set itself up', async () => {
    const { queries } = await app.record(async () => {
      const fresh = await promises.createConnection({
        ...mysqlSettings(mariadbUrl),
        sessionVariables: { wait_timeout: 99 },
      })
      await fresh.end()
    })
    assert.deepEqual(queries, [])
  })

  test('takes a plan', async () => {
    const record = await app.record(() => pool.query({ sql, rowsAsArray: true }, [1]))
    assert.match((await app.plan(record)).text, /^id +select_type[^\n]+\n1 +SIMPLE/)
  })

  test.run()
}
