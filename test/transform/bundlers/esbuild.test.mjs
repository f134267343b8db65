import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { runInNewContext } from 'node:vm'
import dumpdie from 'dumpdie/esbuild'
import { build } from 'esbuild'
import { project } from '../../support/project.mjs'
import { suite } from '../../support/suite.mjs'
import { bundlerTests } from '../support/bundles.mjs'
import { succeed } from '../support/consumer.mjs'

const test = suite('dumpdie/esbuild')
const production = { 'process.env.NODE_ENV': '"production"' }

bundlerTests(test, (folder, { entries, platform, format, ending, ...mode }) =>
  build({
    absWorkingDir: folder,
    entryPoints: entries.map((name) => `src/${name}.ts`),
    outdir: 'out',
    outExtension: { '.js': `.${ending}` },
    bundle: true,
    sourcemap: true,
    platform,
    format,
    define: mode.production ? production : {},
    plugins: [dumpdie()],
  }),
)

async function bundle(files, options) {
  const { outputFiles, warnings } = await build({
    absWorkingDir: project(files),
    entryPoints: ['main.js'],
    bundle: true,
    write: false,
    platform: 'node',
    logLevel: 'silent',
    plugins: [dumpdie()],
    ...options,
  })
  return { code: outputFiles[0].text, warnings: warnings.map(({ text }) => text) }
}

const versionPlugin = () => ({
  name: 'version',
  setup(own) {
    own.onLoad({ filter: /main\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace('VERSION', '1234567'),
    }))
    own.onResolve({ filter: /^virtual$/ }, () => ({ path: '/virtual.js', namespace: 'made' }))
    own.onLoad({ filter: /^/, namespace: 'made' }, () => ({ contents: 'console.log("made up")' }))
  },
})
const versioned = {
  'main.js': "import 'virtual'; import './b.js'; dump(1); console.log(VERSION)",
  'b.js': 'dump(2)',
}

test('a later plugin still loads its files, and their calls are rewritten', async () => {
  const shared = versionPlugin()
  const [kept, stripped, without] = await Promise.all(
    [[dumpdie(), shared], [dumpdie({ strip: true }), shared], [shared]].map((plugins) =>
      bundle(versioned, { plugins }),
    ),
  )
  for (const { code, warnings } of [kept, stripped, without]) {
    assert.match(code, /made up[\s\S]*1234567/)
    assert.deepEqual(warnings, [])
  }
  assert.deepEqual(kept.code.match(/file: "[^"]+"/g), ['file: "b.js"', 'file: "main.js"'])
  assert.doesNotMatch(stripped.code, /dump/)
  assert.match(without.code, /dump\(1\)/)
})

test('a file that an earlier plugin takes is named in a warning', async () => {
  const { warnings } = await bundle(versioned, { plugins: [versionPlugin(), dumpdie({ strip: true })] })
  assert.equal(warnings.length, 1)
  assert.match(warnings[0], /main\.js were not stripped.*first/)
})

test('a component is stripped behind a later plugin, and named in a warning behind an earlier one', async () => {
  const components = {
    name: 'components',
    setup: (own) =>
      own.onLoad({ filter: /\.svelte$/ }, ({ path }) => ({
        contents: /<script>(.*)<\/script>/.exec(readFileSync(path, 'utf8'))[1],
      })),
  }
  const files = {
    'main.js': "import './A.svelte'; import './B.svelte'",
    'A.svelte': '<script>go(dump(1))</script>\n{#if a}<p>a</p>{/if}',
    'B.svelte': '<script>go(2)</script>\n<dd>b</dd>',
  }
  const later = await bundle(files, { plugins: [dumpdie({ strip: true }), components] })
  assert.deepEqual([later.code.match(/go\(.*\)/g), later.warnings], [['go(1)', 'go(2)'], []])
  const { warnings } = await bundle(files, { plugins: [components, dumpdie({ strip: true })] })
  assert.equal(warnings.length, 1)
  assert.match(warnings[0], /A\.svelte were not stripped/)
})

test("the build's own loaders hold", async () => {
  const files = {
    'main.js':
      "import a from './a.cjs'; import b from './b.js' with { type: 'text' }; console.log(a, b, dump(<p />))",
    'a.cjs': 'dump(1)',
    'b.js': 'dump(2)',
  }
  const { code } = await bundle(files, { loader: { '.js': 'jsx', '.cjs': 'text' } })
  assert.match(code, /"dump\(1\)"[\s\S]*"dump\(2\)"[\s\S]*args: \["<p \/>"\]/)
})

test('what counts as production', async () => {
  const strips = async (options) =>
    !(await bundle({ 'main.js': 'dump(12345)' }, options)).code.includes('12345')
  assert.equal(await strips({ platform: 'browser', minify: true }), true)
  assert.equal(await strips({ minify: true }), false)
  assert.equal(await strips({ define: production, plugins: [dumpdie({ strip: false })] }), false)
  process.env.NODE_ENV = 'production'
  try {
    assert.equal(await strips({}), true)
    assert.equal(await strips({ define: { 'process.env.NODE_ENV': '"development"' } }), false)
  } finally {
    delete process.env.NODE_ENV
  }
})

test('an adapter that CommonJS requires is the function itself in an ES module bundle', async () => {
  const files = { 'main.js': "console.log(require('dumpdie/express').name)" }
  const folder = project({ 'out.mjs': (await bundle(files, { format: 'esm' })).code })
  assert.equal((await succeed(folder, ['out.mjs'])).stdout, 'dumpdie\n')
})

test('a production build fails on a call that it cannot strip', async () => {
  await assert.rejects(bundle({ 'main.js': 'dump(1 +)' }, { define: production }), /cannot strip main\.js/)
})

test('with no plugin, the browser condition gives the console runtime', async () => {
  const files = { 'main.js': "import 'dumpdie/globals'; require('dumpdie/runtime'); dump(42)" }
  const { code } = await bundle(files, { platform: 'browser', plugins: [] })
  const logged = []
  runInNewContext(code, { console: { log: (...values) => logged.push(values) } })
  assert.deepEqual(logged, [['dump', 42]])
})

test.run()
