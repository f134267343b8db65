import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { promisify } from 'node:util'
import dumpdie from 'dumpdie/webpack'
import { suite } from '../../support/suite.mjs'
import { bundlerTests } from '../support/bundles.mjs'
import { consumer, scriptsIn, toolPath } from '../support/consumer.mjs'

const test = suite('dumpdie/webpack')
const webpack = createRequire(import.meta.url)(toolPath('webpack'))

async function compile(context, config) {
  const output = { path: join(context, 'out'), ...config.output }
  const stats = await promisify(webpack)({ context, plugins: [dumpdie()], devtool: false, ...config, output })
  assert.ok(!stats.hasErrors() && !stats.hasWarnings(), stats.toString('errors-warnings'))
  return scriptsIn(output.path)
}

const typescript = (options) => ({ rules: [{ test: /\.ts$/, loader: 'ts-loader', options }] })
const compilerOptions = {
  module: 'esnext',
  moduleResolution: 'bundler',
  allowJs: false,
  allowImportingTsExtensions: true,
  rewriteRelativeImportExtensions: false,
}

bundlerTests(test, (folder, { entries, platform, format, ending, production }) =>
  compile(folder, {
    mode: production ? 'production' : 'development',
    target: platform === 'node' ? 'node20' : 'web',
    devtool: 'source-map',
    entry: Object.fromEntries(entries.map((name) => [name, `./src/${name}.ts`])),
    output: { filename: `[name].${ending}`, module: format === 'esm' },
    experiments: { outputModule: format === 'esm' },
    module: typescript({ transpileOnly: true, compilerOptions, ignoreDiagnostics: [5096] }),
  }),
)

test("ts-loader's type check passes in both modes", async () => {
  const options = {
    strict: true,
    noUnusedLocals: true,
    skipLibCheck: true,
    module: 'preserve',
    lib: ['es2022'],
    types: ['dumpdie/globals'],
  }
  const folder = consumer(undefined, {
    files: {
      'tsconfig.json': JSON.stringify({ compilerOptions: options }),
      'main.ts': [
        "import { dump as show } from 'dumpdie'",
        'const onlyDumped = 12345',
        'show(onlyDumped)',
        'export const rows = [dump(1) + dump<number>(2)].map(dump)',
      ].join('\n'),
    },
  })
  const config = { entry: './main.ts', target: 'node', module: typescript({ ignoreDiagnostics: [] }) }
  assert.match(await compile(folder, { ...config, mode: 'development' }), /file: "main\.ts", line: 3/)
  assert.doesNotMatch(await compile(folder, { ...config, mode: 'production' }), /dump|12345/)
})

test('a script that is imported as text stays as it is, and no mode means production', async () => {
  const files = { 'main.js': "import text from './a.js?raw'; console.log(dump(text))", 'a.js': 'dump(1)' }
  const module = { rules: [{ resourceQuery: /raw/, type: 'asset/source' }] }
  const config = { entry: './main.js', module, ignoreWarnings: [/mode/] }
  assert.deepEqual((await compile(consumer(undefined, { files }), config)).match(/dump.../g), ['dump(1)'])
})

test.run()
