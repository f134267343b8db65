import assert from 'node:assert/strict'
import { AsyncLocalStorage } from 'node:async_hooks'
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { needs, postgresUrl } from '../../../../support/needs.mjs'
import { suite } from '../../../../support/suite.mjs'
import { assertAttributed, assertRecorded, called, fromDatabases, inspected, texts } from '../inspected.mjs'

const test = suite('pg', { skip: needs.postgres })
const pg = fromDatabases('pg')
const Cursor = fromDatabases('pg-cursor')
const QueryStream = fromDatabases('pg-query-stream')
const text = 'select $1::int as n'
let app
let pool

test.before(async () => {
  pool = new pg.Pool({ connectionString: postgresUrl, max: 2 })
  await pool.query('select 1')
  app = await inspected()
})
test.after(() => Promise.all([pool.end(), app.close()]))

async function withClient(body) {
  const client = await pool.connect()
  try {
    return await body(client)
  } finally {
    client.release()
  }
}

const forms = {
  promise: (n) => pool.query(text, [n]),
  prepared: (n) => pool.query({ name: 'number', text, values: [n] }),
  callback: (n) => called((done) => pool.query(text, [n], done)),
  'callback in the config': (n) =>
    withClient((client) => called((callback) => client.query({ text, values: [n], callback }))),
  'nested callbacks': (n) =>
    called((done) => {
      pool.connect((_, client, release) => {
        client.query(text, [n], () => {
          client.query(text, [n], () => {
            release()
            pool.query(text, [n], done)
          })
        })
      })
    }),
  events: (n) =>
    withClient((client) =>
      called((done) => {
        client.query(new pg.Query(text, [n])).on('end', () => client.query(text, [n], done))
      }),
    ),
  cursor: (n) =>
    withClient((client) =>
      called((done) => {
        client.query(new Cursor(text, [n])).read(10, () => client.query(text, [n], done))
      }),
    ),
  stream: (n) => withClient((client) => client.query(new QueryStream(text, [n])).toArray()),
  transaction: (n) =>
    withClient(async (client) => {
      await client.query('begin')
      await client.query(text, [n])
      await client.query('commit')
    }),
}

test('records each form', () =>
  assertRecorded(app, 'pg', forms, { 'nested callbacks': 3, events: 2, cursor: 2, transaction: 3 }))

test('gives each of 200 requests on a pool of 2 its own queries', () => assertAttributed(app, forms))

test('keeps time, rows, tables and joins', async () => {
  const { queries, queryMs, result } = await app.record(async () => {
    await pool.query('select pg_sleep(0.05)')
    await pool.query('select 1; select generate_series(1, 3)')
    return (await pool.query('select 1 as one from pg_class c join pg_namespace n on true limit 2')).rows
  })
  assert.deepEqual(result, [{ one: 1 }, { one: 1 }])
  assert.ok(queries[0].durationMs >= 49 && queryMs >= 49)
  assert.ok(queries[1].startMs >= queries[0].startMs + 49)
  assert.deepEqual(
    queries.map(({ rows }) => rows),
    [1, 4, 2],
  )
  assert.deepEqual([queries[2].tables, queries[2].joins], [['pg_class', 'pg_namespace'], 1])
})

test('keeps errors, and the app gets them as before', async () => {
  const { queries } = await app.record(() =>
    withClient(async (client) => {
      await assert.rejects(client.query('select nope'), (error) => error instanceof pg.DatabaseError)
      await assert.rejects(
        called((done) => client.query('select nope', done)),
        { code: '42703' },
      )
      await assert.rejects(client.query(new QueryStream('select nope')).toArray(), { code: '42703' })
      assert.throws(() => client.query(null), /null or undefined query/)
    }),
  )
  assert.deepEqual(
    queries.map(({ error }) => error),
    Array(3).fill('column "nope" does not exist'),
  )
})

test('leaves an ignored rejection unhandled', async () => {
  const unhandled = once(process, 'unhandledRejection')
  await app.record(() =>
    withClient(async (client) => {
      client.query('select nope')
      assert.equal((await unhandled)[0].code, '42703')
    }),
  )
})

test('does not read a stream, and counts only the rows that were fetched', async () => {
  const { queries } = await app.record(() =>
    withClient(async (client) => {
      const cursor = new Cursor('select generate_series(1, 1000)')
      assert.equal(client.query(cursor), cursor)
      await sleep(20)
      assert.deepEqual(await cursor.read(2), [{ generate_series: 1 }, { generate_series: 2 }])
      await cursor.close()
    }),
  )
  assert.deepEqual([queries[0].rows, queries[0].unfinished], [2, undefined])
})

test('keeps parameters as they were at the call', async () => {
  const { queries } = await app.record(() => {
    const values = [{ step: 1 }, new Date(0), Buffer.from([0, 255])]
    const running = pool.query('select $1::json, $2::timestamptz, $3::bytea', values)
    values[0].step = 2
    values[1].setTime(5)
    return running
  })
  assert.deepEqual(queries[0].params, [{ step: 1 }, '1970-01-01T00:00:00.000Z', '\\x00ff'])
})

test('knows the text of a statement that is run by its name', async () => {
  const record = await app.record(() =>
    withClient(async (client) => {
      await client.query({ name: 'two', text: 'select 2' })
      await client.query({ name: 'two' })
    }),
  )
  assert.deepEqual(texts(record), ['select 2', 'select 2'])
})

test('marks a query that outlives its request', async () => {
  let running
  const { queries } = await app.record(async () => {
    const client = await pool.connect()
    running = client.query('select pg_sleep(1)').finally(() => client.release())
  })
  await running
  assert.deepEqual([queries[0].unfinished, queries[0].rows], [true, null])
})

test('gives a request none of the background queries on a connection that it opened', async () => {
  const client = new pg.Client(postgresUrl)
  const opened = new EventTarget()
  const background = once(opened, 'open').then(() =>
    called((done) => client.query('select 1', () => client.query('select 2', done))),
  )
  const record = await app.record(async () => {
    await client.connect()
    opened.dispatchEvent(new Event('open'))
    await background
  })
  await client.end()
  assert.deepEqual(texts(record), [])
})

test("leaves the app's own async context as the driver has it", async () => {
  const own = new AsyncLocalStorage()
  const client = new pg.Client(postgresUrl)
  await own.run('connecting', () => client.connect())
  const ask = () =>
    own.run('asking', () => called((done) => client.query('select 1', () => done(null, own.getStore()))))
  const { result } = await app.record(ask)
  await client.end()
  assert.equal(result, 'connecting')
})

test.run()
