import assert from 'node:assert/strict'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import plugin from 'dumpdie/babel-plugin'
import { project, run } from '../support/project.mjs'
import { suite } from '../support/suite.mjs'
import { compilers, requireFrom } from '../transform/support/front-ends.mjs'
import { assertMapsBack, mappedSource } from '../transform/support/maps.mjs'

const test = suite('the Babel plugin')
const load = requireFrom('.')
const babel = load('@babel/core')
const compile = (code, options, settings) =>
  babel.transformSync(code, {
    cwd: '/app',
    filename: 'src/a.js',
    configFile: false,
    plugins: [[plugin, options]],
    ...settings,
  })

test("follows Babel's environment unless told otherwise", () => {
  assert.equal(compile('dump(a)', {}, { envName: 'production' }).code, '')
  assert.equal(compile('dump(a)', { strip: true }).code, '')
  assert.match(compile('dump(a)', { strip: false }, { envName: 'production' }).code, /file: "src\/a\.js"/)
})

test('takes root, include and exclude, and refuses other options', () => {
  assert.match(compile('dump(a)', { root: 'src' }).code, /file: "a\.js"/)
  assert.equal(compile('dump(a)', { include: 'lib' }).code, 'dump(a);')
  assert.equal(compile('dump(a)', { exclude: /a\.js/ }).code, 'dump(a);')
  assert.equal(compile('dump(a)', {}, { filename: 'node_modules/x/a.js' }).code, 'dump(a);')
  assert.throws(() => compile('', { exlude: 'a' }), /unknown option "exlude". Did you mean "exclude"/)
})

test('works with no file name, and on a tree with no text', () => {
  assert.match(compile('dump(a)', {}, { filename: undefined }).code, /file: "unknown"/)
  const settings = { configFile: false, plugins: [plugin] }
  assert.match(babel.transformFromAstSync(babel.parseSync('\ndump(a)'), undefined, settings).code, /line: 2/)
})

test('source maps stay true', () => {
  for (const strip of [false, true]) {
    const { code, map } = compile(mappedSource, { strip }, { sourceMaps: true })
    assertMapsBack(code, map)
  }
})

test('follows the map of code that was compiled before', () => {
  const first = babel.transformSync('\n\n  dump(a as B)', {
    filename: '/app/src/a.ts',
    configFile: false,
    sourceMaps: 'inline',
    presets: [load.resolve('@babel/preset-typescript')],
  })
  const { code } = compile(first.code, {}, { compact: true })
  assert.ok(code.includes('{file:"src/a.ts",line:3,column:3,args:["a as B"]}'), code)
})

test('loads the runtime as the tool around it can', () => {
  const bundler = { caller: { name: 'bundler', supportsStaticESM: true } }
  assert.match(compile('dump(a)', {}, bundler).code, /^import/)
  assert.match(compile('module.exports = dump(a)', {}, bundler).code, /^var/)
  assert.match(compile('dump(a)', {}, { ...bundler, sourceType: 'script' }).code, /^var/)
  const presets = [[load.resolve('@babel/preset-env'), { modules: 'amd', ignoreBrowserslistConfig: true }]]
  assert.match(compile('dump(a)', {}, { presets }).code, /^define\(\["dumpdie\/runtime"\]/)
})

for (const type of ['commonjs', 'module']) {
  test(`named in a config, it builds a ${type} file that runs with nothing imported`, async () => {
    const cwd = project({
      'package.json': JSON.stringify({ type }),
      'babel.config.json': '{ "plugins": ["dumpdie/babel-plugin"] }',
      'src/app.js': 'const user = { name: "Ada" }\ndd(user.name)\nconsole.log("on")',
    })
    writeFileSync(join(cwd, 'out.js'), babel.transformFileSync(join(cwd, 'src/app.js'), { cwd }).code)
    const { code, stdout, stderr } = await run(['out.js'], { cwd })
    assert.deepEqual([code, stdout], [1, ''])
    for (const part of ['user.name', 'src/app.js:2', 'Ada']) assert.ok(stderr.includes(part), stderr)
  })
}

test('runs under babel-jest, in mock factories and with coverage', async () => {
  const presets = [
    [load.resolve('@babel/preset-env'), { targets: { node: 'current' } }],
    load.resolve('@babel/preset-typescript'),
  ]
  const cwd = project({
    'package.json': JSON.stringify({
      jest: { cacheDirectory: '<rootDir>/cache', transformIgnorePatterns: ['/dist/', '/node_modules/'] },
    }),
    'babel.config.json': JSON.stringify({ presets, plugins: ['dumpdie/babel-plugin'] }),
    'price.ts': 'export const price = () => 1',
    'total.ts': "import { price } from './price'\nexport const total = (qty: number) => dump(price() * qty)",
    'total.test.ts': `import { dump as show } from 'dumpdie'
      import { total } from './total'
      jest.mock('./price', () => ({ price: () => dump(20 + 1) }))
      test('total', () => expect(show(total(2))).toBe(42))`,
  })
  const jest = join(compilers, 'node_modules/jest/bin/jest.js')
  const { code, stderr } = await run([jest, '--runInBand', '--coverage', '--no-watchman'], { cwd })
  assert.equal(code, 0, stderr)
  for (const part of ['20 + 1', 'total.test.ts:3', 'price() * qty', 'total.ts:2', 'total(2)']) {
    assert.ok(stderr.includes(part), stderr)
  }
})

test.run()
