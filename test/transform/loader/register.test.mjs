import assert from 'node:assert/strict'
import fs from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { needs, nodeBinary } from '../../support/needs.mjs'
import { project, run } from '../../support/project.mjs'
import { suite } from '../../support/suite.mjs'
import { headings, succeed } from '../support/consumer.mjs'

const test = suite('dumpdie/register')
const ours = ['--import', 'dumpdie/register']
const base64 = (value) => Buffer.from(JSON.stringify(value)).toString('base64')

/** Node 20 has only the asynchronous hooks, and 24 takes the synchronous ones. */
function onBothKindsOfHook(label, body) {
  test(`${label} (this Node)`, () => body(process.execPath))
  test(`${label} (Node 24)`, () => body(nodeBinary(24)), { skip: needs.nodes })
}

onBothKindsOfHook('each kind of file, in folders with awkward names', async (command) => {
  const folder = project({
    'main.mjs':
      "import './a%20%23%25%C3%A9/query.mjs?v=1'\nimport './one.cjs'\nimport 'data:text/javascript,0'",
    'a #%é/query.mjs': '#!/usr/bin/env node\ndump(1 + 1)',
    'one.cjs':
      "\uFEFF'use strict'\r\ndump(typeof require.cache)\r\nrequire('./two.js')\nrequire('./three.js')",
    'two.js': 'dump(2)\nreturn',
    'three.js': 'export const three = dump(3)',
  })
  const { stderr } = await succeed(folder, [...ours, 'main.mjs'], { command })
  assert.deepEqual(headings(stderr), ['typeof require.cache @ one.cjs:2', '2 @ two.js:1', '3 @ three.js:1'])
  assert.match(stderr, /^1 \+ 1 {2}a #%é\/query\.mjs:2$/m)
  assert.match(stderr, /object/)
})

onBothKindsOfHook('a file from which dumpdie cannot be resolved', async (command) => {
  const outside = project({ 'far.mjs': "import './far.cjs'\ndump('esm')", 'far.cjs': "dump('cjs')" })
  fs.rmSync(join(outside, 'node_modules'), { recursive: true })
  const folder = project({ 'main.mjs': `import '${pathToFileURL(join(outside, 'far.mjs'))}'` })
  const { stderr } = await succeed(folder, [...ours, 'main.mjs'], { command, env: { DUMPDIE_ROOT: outside } })
  assert.deepEqual(headings(stderr), ["'cjs' @ far.cjs:1", "'esm' @ far.mjs:2"])
})

for (const flag of ['--import', '--require']) {
  onBothKindsOfHook(`worker threads, by ${flag}`, async (command) => {
    const folder = project({
      'main.mjs': "import { Worker } from 'node:worker_threads'\nnew Worker('./work.mjs')",
      'work.mjs': "import './work.cjs'\ndump(6 * 7)",
      'work.cjs': 'dump(2 * 3)',
    })
    const { stderr } = await succeed(folder, [flag, 'dumpdie/register', 'main.mjs'], { command })
    assert.deepEqual(headings(stderr), ['2 * 3 @ work.cjs:1', '6 * 7 @ work.mjs:2'])
  })
}

onBothKindsOfHook('the imports of a required ES module', async (command) => {
  const folder = project({
    'main.cjs': "require('./a.mjs')",
    'a.mjs': "import './b.mjs'",
    'b.mjs': '\ndump(5)',
  })
  const { stderr } = await succeed(folder, [...ours, 'main.cjs'], { command })
  assert.match(stderr, /b\.mjs:2\n5\n/)
})

onBothKindsOfHook('stack traces keep their lines, with source maps off', async (command) => {
  const code = 'dump(\n  1,\n  `a\nb`,\n)\nconsole.log(new Error().stack)'
  const folder = project({ 'main.mjs': `import './other.cjs';${code}`, 'other.cjs': code })
  for (const NODE_ENV of ['development', 'production']) {
    const { stdout } = await succeed(folder, [...ours, 'main.mjs'], { command, env: { NODE_ENV } })
    assert.match(stdout, /other\.cjs:6:13[\s\S]*main\.mjs:6:13/)
  }
})

test(
  'CommonJS with native types, imported and required',
  async () => {
    const folder = project({
      'main.mts': "import './a.cts'",
      'a.cts': "require('./b.ts')\ndump(typeof require.cache as string)",
      'b.ts': 'module.exports = dump(2 as number)',
    })
    const { stderr } = await succeed(folder, [...ours, 'main.mts'], { command: nodeBinary(24) })
    assert.deepEqual(headings(stderr), ['2 as number @ b.ts:1', 'typeof require.cache as string @ a.cts:2'])
    assert.match(stderr, /object/)
  },
  { skip: needs.nodes },
)

test('with source maps on, so does a column after a call', async () => {
  const folder = project({ 'main.mjs': 'dump(1); console.log(new Error().stack)' })
  const { stdout } = await succeed(folder, ['--enable-source-maps', ...ours, 'main.mjs'])
  assert.match(stdout, /main\.mjs:1:22\b/)
})

test('the parser loads only for a file that can hold a call', async () => {
  const list =
    "console.log(Object.keys(require.cache).filter((path) => path.includes('node_modules')).join())"
  const folder = project({
    'none.cjs': `require('dep').dump?.('yyyy-mm-dd')\n${list}`,
    'some.cjs': `require('dep'); dump(1)\n${list}`,
  })
  fs.writeFileSync(join(folder, 'node_modules/dep.js'), 'const dump = () => {}; dump(1)')
  const heavy = /@babel|magic-string|picomatch|jridgewell/
  assert.doesNotMatch((await succeed(folder, [...ours, 'none.cjs'])).stdout, heavy)
  assert.match((await succeed(folder, [...ours, 'some.cjs'])).stdout, heavy)
})

test('a map in another folder, an inline one, and those that cannot be read', async () => {
  const map = { version: 3, sources: ['cart.ts'], sourceRoot: '../../src', names: [], mappings: 'AAEA' }
  const inline = { ...map, sourceRoot: '', sources: ['gone.ts'], sourcesContent: ['\n\ndump(2 as 2)'] }
  const linked = (call, link) => `${call}\n//# sourceMapping${'URL'}=${link}\n`
  const folder = project({
    'src/cart.ts': '\n\ndump(1 as number)',
    'maps/deep/a.map': JSON.stringify(map),
    'a.js': linked('dump(1)', 'maps/deep/a.map'),
    'b.js': linked('dump(2)', `data:application/json;charset=utf-8;base64,${base64(inline)}`),
    'c.js': linked('dump(3)', 'missing.map'),
    'd.js': linked('dump(4)', `data:application/json;base64,${base64({ sources: 7 })}`),
    'e.js': `console.log(\`${linked('', 'maps/deep/a.map')}\`, dump(5))`,
    'main.js': "for (const name of 'abcde') require(`./${name}.js`)",
  })
  const { stdout, stderr } = await succeed(folder, [...ours, 'main.js'])
  const places = [
    '1 as number @ src/cart.ts:3',
    '2 as 2 @ gone.ts:3',
    '3 @ c.js:1',
    '4 @ d.js:1',
    '5 @ e.js:3',
  ]
  assert.deepEqual(headings(stderr), places)
  assert.match(stdout, /=maps\/deep\/a\.map/)
})

test('options come from the environment', async () => {
  const probe = (name) => `console.log('${name}', String(() => dump(1)).includes('dumpAt'))`
  const folder = project({
    'main.js': `require('./lib/a.cjs'); require('dep'); ${probe('main')}`,
    'lib/a.cjs': probe('a'),
  })
  fs.writeFileSync(join(folder, 'node_modules/dep.js'), probe('dep'))
  const rewritten = async (env) =>
    (await succeed(folder, [...ours, 'main.js'], { env })).stdout.match(/\w+(?= true)/g)
  assert.deepEqual(await rewritten({}), ['a', 'main'])
  assert.deepEqual(await rewritten({ DUMPDIE_INCLUDE: 'lib/*.{cjs,mjs}, other' }), ['a'])
  assert.deepEqual(await rewritten({ DUMPDIE_EXCLUDE: 'lib' }), ['dep', 'main'])
  assert.deepEqual(await rewritten({ DUMPDIE_STRIP: '1' }), null)
  assert.deepEqual(await rewritten({ DUMPDIE_STRIP: '0', NODE_ENV: 'production' }), ['a', 'main'])
  const { code, stderr } = await run([...ours, 'main.js'], { cwd: folder, env: { DUMPDIE_STRIP: 'maybe' } })
  assert.equal(code, 1)
  assert.match(stderr, /DUMPDIE_STRIP must be 1 or 0, not "maybe"/)
})

test('names stay relative to the first working directory, and dd exits with 1', async () => {
  const folder = project({
    'main.js': "process.chdir('lib'); require('./lib/a')",
    'lib/a.js': 'dd(1); console.log(2)',
  })
  const env = { NODE_OPTIONS: '--import dumpdie/register' }
  const { code, stdout, stderr } = await run(['--require', 'dumpdie/register', 'main.js'], {
    cwd: folder,
    env,
  })
  assert.deepEqual([code, stdout, headings(stderr)], [1, '', ['1 @ lib/a.js:1']])
})

test("a syntax error is Node's to report, but stops a production start by name", async () => {
  const folder = project({ 'main.mjs': 'dump(1 +)' })
  const start = (NODE_ENV) => run([...ours, 'main.mjs'], { cwd: folder, env: { NODE_ENV } })
  assert.match((await start('development')).stderr, /SyntaxError: Unexpected token '\)'/)
  assert.match((await start('production')).stderr, /cannot strip main\.mjs/)
})

test('node --test', async () => {
  const folder = project({ 'a.test.mjs': "import test from 'node:test'\ntest('t', () => dump(4 + 4))" })
  assert.match((await succeed(folder, [...ours, '--test'])).stdout, /4 \+ 4 {2}a\.test\.mjs:2/)
})

onBothKindsOfHook('code that is no file has the calls too', async (command) => {
  const code = 'void process.stdout.write(dump("kept"))'
  for (const args of [['-e', code], ['-e', code, 'extra'], [`--eval=${code}`, 'extra'], ['-'], []]) {
    const { stdout, stderr } = await run([...ours, ...args], { cwd: project(), command, input: code })
    assert.equal(stdout, 'kept', stderr)
    assert.match(stderr, /["']kept["']/)
  }
  const env = { NODE_ENV: 'production' }
  const { stdout, stderr } = await run([...ours, '-e', code], { cwd: project(), command, env })
  assert.deepEqual([stdout, stderr], ['kept', ''])
})

test.run()
