import assert from 'node:assert/strict'
import { join } from 'node:path'
import { root } from '../../../../../scripts/paths.mjs'
import { mariadbUrl, needs, nodeBinary, postgresUrl } from '../../../../support/needs.mjs'
import { project, run } from '../../../../support/project.mjs'
import { suite } from '../../../../support/suite.mjs'

const test = suite('finding the drivers', { skip: needs.postgres || needs.mariadb })
const installed = (name) => `fixtures/databases/node_modules/${name}`
const links = {
  pg: installed('pg'),
  mysql2: installed('mysql2'),
  mariadb: installed('mariadb'),
  postgres: installed('postgres-3'),
}
const tsx = join(root, 'fixtures/toolchains/node_modules/tsx/dist/cli.mjs')

/** With `Pool`, `postgres`, `mysql` and `mariadb` in scope, the code of a request that uses each once. */
const useAll = `
  const clients = [new Pool({ connectionString: '${postgresUrl}' }), postgres('${postgresUrl}'),
    mysql('${mariadbUrl}'), await mariadb('${mariadbUrl?.replace(/^mysql/, 'mariadb')}?connectTimeout=60000')]
  for (const client of clients) {
    await (client.query ? client.query('select 1') : client.unsafe('select 1'))
    await client.end()
  }`

/** Serves one request, and gives the driver and the first frame of each of its queries. */
const visit = `
  async function visit(http, handler) {
    const server = http.createServer(handler).listen(0, '127.0.0.1')
    await new Promise((resolve) => server.on('listening', resolve))
    const get = (path) => new Promise((resolve) => http.get({ ...server.address(), host: '127.0.0.1', path, agent: false }, resolve))
    const id = (await get('/')).resume().headers['x-dumpdie-id']
    const { queries } = JSON.parse(Buffer.concat(await (await get('/_dumpdie/api/requests/' + id)).toArray()).toString())
    server.close()
    return queries.map(({ driver, stack }) => [driver, stack[0].file.split('/').pop(), stack[0].line])
  }`

const handler = (load = '') =>
  `dumpdie(async (req, res) => { ${load}\n${useAll}\n res.end() }, { inspector: true })`
const serve = (load) =>
  `${visit}\nvisit(http, ${handler(load)}).then((seen) => console.log(JSON.stringify(seen)))`
const esm = `import http from 'node:http'\nimport { dumpdie } from 'dumpdie/http'\n`
const cjs = `const http = require('node:http')\nconst { dumpdie } = require('dumpdie/http')\n`
const imports = `import { Pool } from 'pg'
  import postgres from 'postgres'
  import { createPool as mysql } from 'mysql2/promise'
  import { createConnection as mariadb } from 'mariadb'\n`
const loads = (
  load,
  unwrap = '',
) => `const { Pool } = ${load}('pg'), postgres = (${load}('postgres'))${unwrap},
  { createPool: mysql } = ${load}('mysql2/promise'), { createConnection: mariadb } = ${load}('mariadb')\n`

function expectedIn(name, code) {
  const line = code.split('\n').findIndex((text) => text.includes('client.unsafe')) + 1
  return ['pg', 'postgres', 'mysql2', 'mariadb'].map((driver) => [driver, name, line])
}

async function assertSeen(name, code, { before = [], files, linked = links, command } = {}) {
  const cwd = project({ [name]: code, ...files }, linked)
  const { stdout, stderr } = await run([...before, name], { cwd, command })
  assert.equal(stderr, '')
  assert.deepEqual(JSON.parse(stdout), expectedIn(name, code))
}

test('named imports, before dumpdie', () => assertSeen('app.mjs', imports + esm + serve()))
test('import() within the request', () =>
  assertSeen('app.mjs', esm + serve(loads('await import', '.default'))))
test('require, before dumpdie', () => assertSeen('app.cjs', loads('require') + cjs + serve()))
test('require within the request', () => assertSeen('app.cjs', cjs + serve(loads('require'))))

test('imports that are evaluated after the module that calls dumpdie()', () =>
  assertSeen('app.mjs', `import './first.mjs'\n${imports}${esm}${serve()}`, {
    files: { 'first.mjs': `${esm}dumpdie(() => {}, { inspector: true })` },
  }))

test(
  'with no warning about node:sqlite on Node 22',
  () => assertSeen('app.mjs', imports + esm + serve(), { command: nodeBinary(22) }),
  { skip: needs.nodes || needs.postgres || needs.mariadb },
)

test('under tsx, with lines of the source', async () => {
  const code = `interface Gone {\n  a: 1\n}\n${imports}${esm}${serve()}`
  for (const name of ['app.mts', 'app.ts']) await assertSeen(name, code, { before: [tsx] })
})

test("in a workspace's package, where the app itself cannot see them", async () => {
  const code = `import { Pool, postgres, mysql, mariadb } from './packages/db/index.mjs'\n${esm}${serve()}`
  const nested = Object.entries(links).map(([name, target]) => [
    `../packages/db/node_modules/${name}`,
    target,
  ])
  const files = { 'packages/db/index.mjs': `${imports}export { Pool, postgres, mysql, mariadb }` }
  const hoisted = Object.entries(links).map(([name, target]) => [`.pnpm/node_modules/${name}`, target])
  await assertSeen('app.mjs', code, { files, linked: Object.fromEntries([...nested, ...hoisted]) })
})

test('under Jest, loaded before or after, at the lines from before its transform', async () => {
  const body = (load) => `${visit}\ntest('queries', async () => {
    require('node:fs').writeFileSync(__filename + '.json', JSON.stringify(await visit(http, ${handler(load)})))
  }, 100000)`
  const files = {
    'before.test.js': loads('require') + cjs + body(),
    'after.test.js': cjs + body(loads('require')),
  }
  const cwd = project({ ...files, 'package.json': '{}' }, links)
  const { code, stderr } = await run([join(root, 'fixtures/compilers/node_modules/jest/bin/jest.js'), '-i'], {
    cwd,
  })
  assert.equal(code, 0, stderr)
  for (const [name, text] of Object.entries(files)) {
    const { default: seen } = await import(`file://${join(cwd, name)}.json`, { with: { type: 'json' } })
    assert.deepEqual(seen, expectedIn(name, text))
  }
})

for (const order of ['before', 'after']) {
  test(`beside OpenTelemetry's pg instrumentation, set up ${order} dumpdie`, async () => {
    const tracing = `
      const { NodeTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } = require('@opentelemetry/sdk-trace-node')
      const exporter = new InMemorySpanExporter()
      new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register()
      new (require('@opentelemetry/instrumentation-pg').PgInstrumentation)()
      const pool = new (require('pg').Pool)({ connectionString: '${postgresUrl}', max: 1 })\n`
    const app = `const app = dumpdie(async (req, res) => {
      await pool.query('select 1')
      const client = await pool.connect()
      await client.query('select 2')
      client.query('select 3', () => { client.release(); res.end() })
    }, { inspector: true })\n`
    const code = `${cjs}${order === 'before' ? tracing + app : app + tracing}${visit}
      visit(http, app).then((seen) => {
        const spans = exporter.getFinishedSpans().filter(({ name }) => name.startsWith('pg.query'))
        console.log(JSON.stringify([seen.map((query) => query.slice(0, 2)), spans.length]))
        pool.end()
      })`
    const cwd = project(
      { 'app.cjs': code },
      { pg: links.pg, '@opentelemetry': 'fixtures/peers/node_modules/@opentelemetry' },
    )
    const { stdout, stderr } = await run(['app.cjs'], { cwd })
    assert.equal(stderr, '')
    assert.deepEqual(JSON.parse(stdout), [Array(3).fill(['pg', 'app.cjs']), 3])
  })
}

test.run()
