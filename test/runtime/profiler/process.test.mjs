import assert from 'node:assert/strict'
import fs from 'node:fs'
import { basename, join } from 'node:path'
import { buildSync, transformSync } from 'esbuild'
import { project } from '../../support/project.mjs'
import { request } from '../../support/server.mjs'
import { suite } from '../../support/suite.mjs'
import { row, startServer, timeOf } from './support.mjs'

const test = suite('the profiled process')

const serverOf = (file) => `const app = require('${file}')
const handle = (req, res) => res.end(String(app[req.url.slice(1)]()))
const server = require('node:http').createServer(require('dumpdie/http')(handle, { profiler: true }))
server.listen(0, '127.0.0.1', () => process.send(server.address().port))
process.on('disconnect', () => process.exit())`

const TYPESCRIPT = `interface Order {
  total: number
}

export function work(): Order {
  debugger
  const end = performance.now() + 200
  while (performance.now() < end) for (let step = 0; step < 1e4; step++);
  return { total: unsampled() }
}

export const unsampled = (): number => 1
`

async function running(cwd, options, body) {
  const server = await startServer(join(cwd, 'server.js'), { cwd, ...options })
  try {
    await body(server)
  } finally {
    await server.stop()
  }
}

async function assertMapped(server) {
  const { rows } = await server.table('/work')
  // esbuild adds a getter of the same name for each export, which maps to no line of ours.
  const table = { rows: rows.filter(({ line }) => line === 5 || line === 12) }
  const places = ['work', 'unsampled']
    .map((name) => row(table, name))
    .map(({ file, line, calls }) => [file, line, calls])
  assert.deepEqual(places, [
    ['src/app.ts', 5, 1],
    ['src/app.ts', 12, 1],
  ])
}

test('has its frames mapped through a source map on disk', () => {
  const cwd = project({ 'src/app.ts': TYPESCRIPT, 'server.js': serverOf('./out/app.js') })
  buildSync({
    absWorkingDir: cwd,
    entryPoints: ['src/app.ts'],
    outdir: 'out',
    format: 'cjs',
    sourcemap: true,
  })
  return running(cwd, {}, assertMapped)
})

test('and through one that a loader keeps in memory', () => {
  const { code } = transformSync(TYPESCRIPT, {
    loader: 'ts',
    format: 'cjs',
    sourcemap: 'inline',
    sourcefile: 'app.ts',
  })
  const loader = `require.extensions['.ts'] = (module, file) => module._compile(${JSON.stringify(code)}, file)\n`
  return running(
    project({ 'src/app.ts': TYPESCRIPT, 'server.js': loader + serverOf('./src/app.ts') }),
    {},
    assertMapped,
  )
})

const APP = `exports.work = function work() {
  const end = performance.now() + 200
  while (performance.now() < end) for (let step = 0; step < 1e4; step++);
  return end < 0 ? 'never' : 'always'
}
exports.loaded = () => JSON.stringify(Object.keys(require.cache).filter((path) => /profiler|graphviz/.test(path)))
function hot(n) { return n + 1 }
exports.optimises = () => {
  %PrepareFunctionForOptimization(hot); hot(1); hot(2); %OptimizeFunctionOnNextCall(hot); hot(3)
  return %ActiveTierIsTurbofan(hot)
}`

const natives = { execArgv: ['--allow-natives-syntax'] }

test('keeps its NODE_V8_COVERAGE whole', async () => {
  const cwd = project({ 'app.js': APP, 'server.js': serverOf('./app.js') })
  await running(cwd, { ...natives, env: { NODE_V8_COVERAGE: join(cwd, 'coverage') } }, async (server) => {
    await request(`${server.url}/work`)
    const table = await server.table('/work', '&clock=wall')
    assert.ok(timeOf(table, 'handle') > 20)
    assert.equal(row(table, 'handle').calls, null)
    assert.match(table.notes.join(), /NODE_V8_COVERAGE/)
    await request(`${server.url}/work`)
  })
  const [file] = fs.readdirSync(join(cwd, 'coverage'))
  const { result } = JSON.parse(fs.readFileSync(join(cwd, 'coverage', file)))
  const { ranges } = result
    .find(({ url }) => url.endsWith('/app.js'))
    .functions.find((fn) => fn.functionName === 'work')
  assert.equal(ranges[0].count, 3)
  const missed = ranges
    .filter(({ count }) => count === 0)
    .map((range) => APP.slice(range.startOffset, range.endOffset))
  assert.deepEqual(missed, ["? 'never'"])
})

test('optimises again once the profile is done', () =>
  running(project({ 'app.js': APP, 'server.js': serverOf('./app.js') }), natives, async (server) => {
    assert.equal(row(await server.table('/work'), 'work').calls, 1)
    assert.equal(await server.json('/optimises'), true)
  }))

test('loads no more of the profiler than its options until a profile is asked for', () =>
  running(project({ 'app.js': APP, 'server.js': serverOf('./app.js') }), natives, async (server) => {
    assert.deepEqual((await server.json('/loaded')).map((path) => basename(path)).sort(), [
      'feature.js',
      'model.js',
      'options.js',
    ])
  }))

test.run()
