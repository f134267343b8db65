// One route that returns 20 JSON rows, after QUERIES PostgreSQL queries, on FRAMEWORK, with VARIANT around it.
const { AsyncLocalStorage } = require('node:async_hooks')
const { FRAMEWORK = 'express', VARIANT, QUERIES = 0, DUMPDIE_POSTGRES_URL } = process.env

if (VARIANT === 'otel') require('../../fixtures/peers/opentelemetry.cjs').start(QUERIES ? ['pg'] : [])

// Disabled as on a real server.
if (VARIANT === 'disabled') process.env.NODE_ENV = 'production'

const storage = new AsyncLocalStorage()
const options = { disabled: {}, on: {}, inspector: { inspector: true } }[VARIANT]
const rows = Array.from({ length: 20 }, (_, id) => ({
  id,
  name: `Product ${id}`,
  price: id * 1.25,
  inStock: id % 3 > 0,
}))
const pool = QUERIES && new (require('pg').Pool)({ connectionString: DUMPDIE_POSTGRES_URL })

async function query() {
  for (let n = 0; n < QUERIES; n++) await pool.query('SELECT $1::int AS id', [n])
  return rows
}

function heap() {
  globalThis.gc()
  return process.memoryUsage()
}

if (FRAMEWORK === 'express') {
  const app = require('express')()
  if (options) app.use(require('dumpdie/express')(options))
  if (VARIANT === 'als') app.use((req, _res, next) => storage.run({ req }, next))
  app.get('/', pool ? async (_req, res) => res.json(await query()) : (_req, res) => res.json(rows))
  app.get('/heap', (_req, res) => res.json(heap()))
  const server = app.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`))
} else {
  const app = require('fastify')()
  if (options) app.register(require('dumpdie/fastify'), options)
  if (VARIANT === 'als') app.addHook('onRequest', (request, _reply, done) => storage.run({ request }, done))
  app.get('/', () => rows)
  app.listen({ port: 0, host: '127.0.0.1' }).then(console.log)
}
