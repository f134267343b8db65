// The store in its surroundings: folders, Node versions, loaders, Jest, cluster and bundlers.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import { join } from 'node:path'
import { buildSync } from 'esbuild'
import { openStore } from '../../../../dist/runtime/inspector/store/index.js'
import { locate } from '../../../../dist/runtime/inspector/store/location.js'
import { root } from '../../../../scripts/paths.mjs'
import { needs, nodeBinary } from '../../../support/needs.mjs'
import { project, run } from '../../../support/project.mjs'
import { connectSqlite, open, program, sqlitePlace, storeSuite } from './places.mjs'
import { ids, idsOf, record } from './records.mjs'

const test = storeSuite('store set-up')
const modeOf = (...path) => (fs.statSync(join(...path)).mode & 0o777).toString(8)
const STORE_MODULE = 'dist/runtime/inspector/store/index.js'
const requireStore = (from = root) => `require(${JSON.stringify(join(from, STORE_MODULE))})`
const addOne = `${requireStore()}.openStore({}).add({ ...${JSON.stringify(record(1))}, id: 'p' + process.pid })`
const listIn = (folder) => open({ store: join(folder, '.dumpdie/data.db') }).list()

test(
  'the default folder ignores itself in git, and is for its owner only',
  async () => {
    const cwd = project({ '.gitignore': 'node_modules\n' })
    const code = `store.add(record(1)); await store.list()
    const { readdirSync, statSync } = await import('node:fs')
    console.log(readdirSync('.dumpdie').map((name) => name + ' ' + (statSync('.dumpdie/' + name).mode & 0o777).toString(8)).join())`
    const { stdout, stderr } = await run(program({}, code), { cwd })
    assert.deepEqual([stdout, stderr], ['.gitignore 600,data.db 600,data.db-shm 600,data.db-wal 600\n', ''])
    assert.equal(modeOf(cwd, '.dumpdie'), '700')
    await run(['init', '-q'], { command: 'git', cwd })
    assert.equal(
      (await run(['status', '--porcelain', '-uall'], { command: 'git', cwd })).stdout,
      '?? .gitignore\n',
    )
  },
  { skip: needs.command('git') },
)

test("a folder of the user's is left as it is; one that we make, or .dumpdie, is ours", async () => {
  const folder = project({ 'data/notes.txt': '', '.dumpdie/a.cpuprofile': '' })
  for (const name of ['data', '.dumpdie']) fs.chmodSync(join(folder, name), 0o755)
  const facts = async (name) => {
    await open({ store: join(folder, name, 'a.db') }).list()
    return [
      modeOf(folder, name),
      fs.existsSync(join(folder, name, '.gitignore')),
      modeOf(folder, name, 'a.db'),
    ]
  }
  assert.deepEqual(await facts('data'), ['755', false, '600'])
  assert.deepEqual(await facts('data/new/deep'), ['700', true, '600'])
  assert.deepEqual(await facts('.dumpdie'), ['700', true, '600'])
})

test("another program's database, or a folder, is refused untouched", async () => {
  const folder = project()
  const store = join(folder, 'shop.db')
  const shop = connectSqlite(store)
  shop.exec('CREATE TABLE orders (id)')
  shop.close()
  const bytes = fs.readFileSync(store)
  await assert.rejects(open({ store }, [record(1)]).list(), /another program's database/)
  assert.deepEqual(fs.readFileSync(store), bytes)
  await assert.rejects(open({ store: folder }).list(), /it is not a file/)
})

test('clear leaves no trace of a request in the files', async () => {
  const folder = project()
  const store = open({ store: join(folder, 'store/a.db') }, [
    record(1, { path: '/marker', body: 'marker '.repeat(9000) }),
  ])
  const traces = () =>
    fs
      .readdirSync(join(folder, 'store'))
      .filter((name) => fs.readFileSync(join(folder, 'store', name)).includes('marker'))
  await store.list()
  assert.notDeepEqual(traces(), [])
  await store.clear()
  assert.deepEqual(traces(), [])
})

test(':memory: writes no file', async () => {
  const cwd = project()
  const code = 'store.add(record(1)); console.log((await store.list()).total)'
  assert.equal((await run(program({ store: ':memory:' }, code), { cwd })).stdout, '1\n')
  assert.deepEqual(fs.readdirSync(cwd), ['node_modules'])
})

test('a URL is never shown with its password', () => {
  const urls = [
    'postgres://me:s3cret@db:5432/app',
    'postgresql://me:s3/c@r#e?t@db:5432/app?sslmode=require',
    'postgres://db:5432/app?user=me&password=s3@cret',
  ]
  for (const url of urls) assert.equal(locate(url).label, 'postgres://db:5432/app')
  for (const store of ['mysql://me:s3cret@db/app', 'postgres:/me:s3cret@db/app']) {
    assert.throws(() => openStore({ store }), /^TypeError: .*postgres:\/\/ URL, but it starts with "\w+:"\.$/)
  }
})

test('a missing driver is named, with the way to get it', async () => {
  const cwd = project()
  const copied = [
    'inspector/store',
    'options/rules.js',
    'request/scope.js',
    'real-process.js',
    'shared.js',
    'warn.js',
  ]
  for (const path of copied)
    fs.cpSync(join(root, 'dist/runtime', path), join(cwd, 'dist/runtime', path), { recursive: true })
  const errorOf = async (store) =>
    (
      await run(
        [
          '-e',
          `${requireStore(cwd)}.openStore({ store: '${store}' }).health().then((h) => console.log(h.error))`,
        ],
        { cwd },
      )
    ).stdout
  assert.match(
    await errorOf('postgres://127.0.0.1:1/none'),
    /needs the package "pg", which is not installed\. Run `npm install pg`/,
  )
  assert.match(
    await errorOf('a.db'),
    process.version.startsWith('v20.') ? /needs the package "libsql"/ : /^null/,
  )
})

test(
  'one file serves libsql and node:sqlite in turn, with no warning',
  async () => {
    const { store } = await sqlitePlace()
    const body = 'a\0b\ud800日本'
    for (const [n, command] of [
      nodeBinary(22),
      process.execPath,
      nodeBinary(24),
      process.execPath,
    ].entries()) {
      const code = `store.add(record(${n}, { body: ${JSON.stringify(body)} }))
      const { items } = await store.list({ order: 'asc' })
      const bodies = await Promise.all(items.map(async ({ id }) => (await store.get(id)).response.body))
      console.log(JSON.stringify([(await store.summary()).count, bodies]))`
      const { stdout, stderr } = await run(program({ store }, code), { command })
      assert.deepEqual([stderr, JSON.parse(stdout)], ['', [n + 1, Array(n + 1).fill(body)]])
    }
    assert.deepEqual(idsOf(await open({ store }).list()), ids(3, 2, 1, 0))
  },
  { skip: needs.nodes },
)

test("the app's preloads stay out of the store's thread, but for Yarn's", async () => {
  const preload = (name) =>
    `if (!require('worker_threads').isMainThread) require('fs').writeSync(1, '${name} ')`
  const cwd = project({
    'flag.cjs': preload('flag'),
    'env.cjs': preload('env'),
    '.pnp.cjs': preload('yarn'),
    'app.cjs': addOne,
  })
  const env = { NODE_OPTIONS: '--require ./env.cjs --require ./.pnp.cjs' }
  assert.equal((await run(['--require', './flag.cjs', 'app.cjs'], { cwd, env })).stdout, 'yarn ')
  assert.equal((await listIn(cwd)).total, 1)
})

test('cluster workers share the file, and end when they are disconnected', async () => {
  const cwd = project({
    'app.cjs': `const cluster = require('node:cluster')
      if (cluster.isPrimary) for (const worker of [cluster.fork(), cluster.fork()]) worker.on('message', () => worker.disconnect())
      else { ${addOne}; process.send('added') }`,
  })
  assert.deepEqual(await run(['app.cjs'], { cwd }), { code: 0, signal: null, stdout: '', stderr: '' })
  assert.equal((await listIn(cwd)).total, 2)
})

test('an app in a worker thread of its own records too', async () => {
  const cwd = project({ 'app.cjs': addOne })
  await run(['-e', "new (require('node:worker_threads').Worker)('./app.cjs')"], { cwd })
  assert.equal((await listIn(cwd)).total, 1)
})

test('under Jest it reads, flushes at the exit, and holds nothing open', async () => {
  const file = (n) => `jest.useFakeTimers()
    test('stores', async () => {
      const store = ${requireStore()}.openStore({})
      store.add(${JSON.stringify(record(n))})
      expect((await store.get('r${n}')).id).toBe('r${n}')
      store.beforeRead((ending) => ending && store.add(${JSON.stringify(record(n + 1))}))
    }, 60_000)`
  const cwd = project({
    'package.json': '{ "jest": { "transform": {} } }',
    'a.test.js': file(1),
    'b.test.js': file(3),
  })
  const jest = join(root, 'fixtures/compilers/node_modules/jest/bin/jest.js')
  const { code, stderr } = await run([jest, '--detectOpenHandles', '--no-cache', '--no-watchman'], { cwd })
  assert.equal(code, 0, stderr)
  assert.doesNotMatch(stderr, /open handle|dumpdie:|Warning/)
  assert.deepEqual(idsOf(await listIn(cwd)), ids(4, 3, 2, 1))
})

test('bundled into an app, it finds its thread in the installed package', async () => {
  const cwd = project({ 'app.cjs': addOne })
  buildSync({
    absWorkingDir: cwd,
    entryPoints: ['app.cjs'],
    outfile: 'out/app.cjs',
    bundle: true,
    platform: 'node',
  })
  assert.equal((await run(['out/app.cjs'], { cwd })).stderr, '')
  assert.equal((await listIn(cwd)).total, 1)
  fs.unlinkSync(join(cwd, 'node_modules/dumpdie'))
  const { code, stderr } = await run(['out/app.cjs'], { cwd })
  assert.deepEqual([code, /needs the package installed beside it/.test(stderr)], [0, true])
})

test.run()
