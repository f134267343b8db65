import assert from 'node:assert/strict'
import { join } from 'node:path'
import { transformSync } from 'esbuild'
import { transformSource } from '../../dist/transform/source/index.js'
import { root } from '../../scripts/paths.mjs'
import { project, run } from '../support/project.mjs'
import { suite } from '../support/suite.mjs'
import { cases } from './support/cases.mjs'
import { execute } from './support/execute.mjs'
import { requireFrom } from './support/front-ends.mjs'
import { assertMapsBack, mappedSource } from './support/maps.mjs'

const test = suite('transformSource')
const annotate = (code, name, options) =>
  transformSource(code, name, { root: '/app', strip: false, ...options })

test('its map is true, and every line keeps its number', () => {
  const lines = (text) => text.split(/\r\n|[\n\r\u2028]/).length
  for (const strip of [false, true]) {
    const { code, map } = transformSource(mappedSource, '/app/a.js', { strip })
    assertMapsBack(code, map)
    for (const file of cases) {
      const output = transformSource(file.code, file.filename, { strip })?.code ?? file.code
      assert.equal(lines(output), lines(file.code), file.name)
    }
  }
})

test('loads the runtime in the way that the file can', () => {
  const folder = project({ 'esm/package.json': '\uFEFF{ "type": "module" }', 'package.json': '{}' })
  const loadIn = (name, code, options) =>
    annotate(`${code}\ndump(1)`, join(folder, name), options).code.split(' ')[0]
  assert.equal(loadIn('a.js', ''), '\nvar')
  assert.equal(loadIn('esm/deep/a.js', ''), '\nimport')
  assert.equal(loadIn('esm/a.cjs', ''), '\nvar')
  assert.equal(loadIn('a.mts', 'typeof require'), 'import')
  assert.equal(loadIn('a.js', 'await 1'), 'import')
  assert.equal(loadIn('a.js', 'import.meta.url'), 'import')
  assert.equal(loadIn('a.js', 'export {}', { format: 'commonjs' }), 'import')
  assert.equal(loadIn('a.js', '1', { format: 'module' }), 'import')
  assert.equal(loadIn('a.cts', 'import type A from "a"'), 'var')
  assert.match(
    annotate('dump(1)', 'a.mjs', { runtime: 'virtual:x' }).code,
    /^import \* as _dumpdie from "virtual:x"/,
  )
})

test('a file that does not parse is left alone, but stops a strip build if it holds a call', () => {
  assert.equal(annotate('dump(1); const = 2', 'a.js'), undefined)
  for (const code of ['dump(1); const = 2', 'let a b; rows.map(dd)']) {
    assert.throws(
      () => annotate(code, 'src/a.js', { strip: true }),
      /cannot strip src\/a\.js, which does not parse: .*\(1:\d+\)/,
    )
  }
  assert.equal(annotate('const dd = = 2', 'a.js', { strip: true }), undefined)
})

test('a file that cannot hold a call does not even load the parser', async () => {
  const script = `
    const { transformSource } = require('./dist/transform/source')
    const loaded = () => Object.keys(require.cache).some((file) => file.includes('node_modules'))
    transformSource('add(1); db.dump(); format("mm-dd")', 'a.js')
    console.log(loaded())
    transformSource('dd(1)', 'a.js')
    console.log(loaded())`
  assert.equal((await run(['-e', script], { cwd: root })).stdout, 'false\ntrue\n')
})

const original = `import { dump, dd as stop } from 'dumpdie'
import * as tools from 'dumpdie'
interface User { name: string }
const user: User = { name: 'Ada' }

  dump(user!.name as string); dump<number>(
    1 +  2,
  )
log(stop(dump(user)), tools.dump('é'), [3].map(dump), dd(<any>4))
`
const written = [
  [6, 3, 'user!.name as string'],
  [6, 31, '1 +  2'],
  [9, 10, 'user'],
  [9, 5, 'dump(user)'],
  [9, 23, "'é'"],
  [9, 48],
  [9, 55, '<any>4'],
].map(([line, column, ...args]) => ({ file: 'src/a.ts', line, column, args }))

const byEsbuild = (format) => () => {
  const options = { loader: 'ts', format, minifyWhitespace: true, sourcemap: true, sourcefile: '../src/a.ts' }
  return { ...transformSync(original, options), format: format === 'esm' ? 'module' : 'commonjs' }
}
function byTsc() {
  const compilerOptions = { module: 'commonjs', target: 'es2022', sourceMap: true }
  const output = requireFrom('.')('typescript').transpileModule(original, { compilerOptions })
  const map = { ...JSON.parse(output.sourceMapText), sourceRoot: '../src/', sources: ['a.ts'] }
  return { code: output.outputText, map, format: 'commonjs' }
}

const compiledBy = {
  'esbuild, as CommonJS': byEsbuild('cjs'),
  'esbuild, as a module': byEsbuild('esm'),
  tsc: byTsc,
}
for (const [title, compile] of Object.entries(compiledBy)) {
  test(`reports the original place and text of code from ${title}`, async () => {
    const folder = project({ 'src/a.ts': original })
    const { code, map, format } = compile()
    const rewrite = (strip) =>
      transformSource(code, join(folder, 'dist/a.js'), { root: folder, inputMap: map, strip })
    const { calls } = await execute({ code: rewrite(false).code, format })
    assert.deepEqual(
      calls.map(({ site }) => site),
      written,
    )
    assert.doesNotMatch(rewrite(true).code, /dumpdie/)
  })
}

test('with the original gone the place is still right, and a broken map is passed over', async () => {
  const { code, map, format } = byTsc()
  const firstSite = async (inputMap) =>
    (await execute({ code: annotate(code, 'dist/a.js', { inputMap }).code, format })).calls[0].site
  assert.deepEqual(await firstSite(map), { file: 'src/a.ts', line: 6, column: 3, args: ['user.name'] })
  assert.equal((await firstSite({ version: 3, mappings: 7 })).file, 'dist/a.js')
})

test.run()
