import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import esbuildPlugin from 'dumpdie/esbuild'
import rollupPlugin from 'dumpdie/rollup'
import vitePlugin from 'dumpdie/vite'
import webpackPlugin from 'dumpdie/webpack'
import { build } from 'esbuild'
import { needs, nodeBinary } from '../../support/needs.mjs'
import { suite } from '../../support/suite.mjs'
import { consumer, scriptsIn, succeed, toolPath } from '../support/consumer.mjs'

const test = suite('tracing with each tool')
const tool = (name) => createRequire(import.meta.url)(toolPath(name))

const files = {
  'tsconfig.json': JSON.stringify({
    compilerOptions: {
      target: 'es2022',
      module: 'esnext',
      moduleResolution: 'bundler',
      sourceMap: true,
      noCheck: true,
      types: [],
      rootDir: 'src',
    },
  }),
  'src/maths.ts': `interface Unused {
  lines: 'that a compiler drops'
}
export function fib(n: number): number {
  return n < 2 ? n : fib(n - 1) + fib(n - 2)
}
export class Sum extends Object {
  async of(n: number) {
    return await twice(fib(n + this.more + this.zero))
  }
  zero = 0; constructor(private more = 0) { super() }
}
const twice = async <T extends number>(n: T) => n * 2
`,
  'src/main.ts': `import { createServer } from 'node:http'
import { dumpdie } from 'dumpdie/http'
import { Sum } from './maths'
async function handle(_req: any, res: any) {
  res.end(String(await new Sum().of(20)))
}
const server: any = createServer(dumpdie(handle, { profiler: true })).listen(0, '127.0.0.1', async () => {
  const url = 'http://127.0.0.1:' + server.address().port + '/?profile=name&backend=trace&fraction=1'
  console.log(await (await fetch(url, { headers: { accept: 'application/json' } })).text())
  process.exit()
})
`,
}

function assertTraced({ stdout }) {
  const rows = JSON.parse(stdout).rows.filter(({ line }) => line)
  assert.deepEqual(
    rows.map(({ name, file, line, calls, pcalls }) => `${name} ${file}:${line} ${calls}/${pcalls}`),
    [
      'Sum src/maths.ts:11 1/1',
      'fib src/maths.ts:4 21891/1',
      'handle src/main.ts:4 1/1',
      'of src/maths.ts:8 1/1',
      'twice src/maths.ts:13 1/1',
    ],
  )
}

const [ours, tsx] = [
  ['--import', 'dumpdie/register'],
  ['--import', 'tsx'],
]
const env = { DUMPDIE_TRACE: '1' }
for (const type of ['module', 'commonjs']) {
  for (const [order, flags] of Object.entries({ before: [...ours, ...tsx], after: [...tsx, ...ours] })) {
    test(`the loader ${order} tsx, as ${type}`, async () =>
      assertTraced(await succeed(consumer(undefined, { type, files }), [...flags, 'src/main.ts'], { env })))
  }
}

test(
  'the loader with the TypeScript support of Node 24',
  async () => {
    const main = files['src/main.ts'].replace('./maths', './maths.ts')
    const folder = consumer(undefined, { files: { ...files, 'src/main.ts': main } })
    assertTraced(
      await succeed(folder, ['--experimental-transform-types', ...ours, 'src/main.ts'], {
        env,
        command: nodeBinary(24),
      }),
    )
  },
  { skip: needs.nodes },
)

test('the loader leaves a strip build alone', async () => {
  const folder = consumer(undefined, { files: { 'a.js': 'console.log(String(() => 1))' } })
  const { stdout } = await succeed(folder, [...ours, 'a.js'], { env: { ...env, NODE_ENV: 'production' } })
  assert.equal(stdout, '() => 1\n')
})

/** Each builds `entry` to `out/main.mjs`. */
const bundlers = {
  esbuild: (root, entry, node, options) =>
    build({
      absWorkingDir: root,
      entryPoints: [entry],
      outfile: 'out/main.mjs',
      bundle: true,
      format: 'esm',
      platform: node ? 'node' : 'browser',
      plugins: [esbuildPlugin(options)],
    }),
  async rollup(root, entry, node, options) {
    const typescript = tool('@rollup/plugin-typescript/dist/cjs/index.js')({
      tsconfig: join(root, 'tsconfig.json'),
      filterRoot: root,
      lib: ['es5'],
    })
    const resolver = tool('@rollup/plugin-node-resolve/dist/cjs/index.js').nodeResolve({ browser: !node })
    const plugins = [typescript, resolver, rollupPlugin({ ...options, root })]
    const bundle = await tool('rollup').rollup({ input: join(root, entry), plugins, onwarn() {} })
    await bundle.write({ file: join(root, 'out/main.mjs'), sourcemap: true })
    await bundle.close()
  },
  async vite(root, entry, node, options) {
    const vite = await import(pathToFileURL(toolPath('vite/dist/node/index.js')))
    const rollupOptions = {
      input: join(root, entry),
      preserveEntrySignatures: 'strict',
      output: { entryFileNames: 'main.mjs' },
    }
    const settings = { root, configFile: false, logLevel: 'error', mode: 'development' }
    await vite.build({
      ...settings,
      plugins: [vitePlugin(options)],
      build: { ssr: node, outDir: 'out', rollupOptions },
    })
    delete process.env.NODE_ENV
  },
  async webpack(root, entry, node, options) {
    const stats = await promisify(tool('webpack'))({
      context: root,
      entry: `./${entry}`,
      mode: 'development',
      devtool: false,
      target: node ? 'node20' : 'web',
      experiments: { outputModule: true },
      output: { path: join(root, 'out'), filename: 'main.mjs', module: true },
      resolve: { extensions: ['.ts', '.js'] },
      module: { rules: [{ test: /\.ts$/, loader: 'ts-loader', options: { transpileOnly: true } }] },
      plugins: [webpackPlugin(options)],
    })
    assert.ok(!stats.hasErrors(), stats.toString('errors-only'))
  },
}

for (const [name, bundle] of Object.entries(bundlers)) {
  test(`${name} traces a build for Node`, async () => {
    const root = consumer(undefined, { files })
    await bundle(root, 'src/main.ts', true, { trace: true })
    assertTraced(await succeed(root, ['out/main.mjs']))
  })

  test(`${name} traces neither a page nor a strip build`, async () => {
    for (const node of [false, true]) {
      const root = consumer(undefined, { files })
      await bundle(root, 'src/maths.ts', node, { trace: true, strip: node })
      const code = scriptsIn(join(root, 'out'))
      assert.match(code, /fib/)
      assert.doesNotMatch(code, /__dumpdie/)
    }
  })
}

test('refuses a trace option that is no boolean', () =>
  assert.throws(() => esbuildPlugin({ trace: 'yes' }), /"trace" must be true or false/))

test.run()
