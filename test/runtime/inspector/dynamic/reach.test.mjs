import assert from 'node:assert/strict'
import fs from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'
import { needs, nodeBinary } from '../../../support/needs.mjs'
import { project } from '../../../support/project.mjs'
import { suite } from '../../../support/suite.mjs'
import { appSource, COMMONJS, database, ESM, LOADER, runApp } from './app.mjs'

const test = suite('dynamic profiling, by way of reaching the target')

const shop = `
async function total(n) {
  const a = await hidden()
  const b = await db.query('select 2')
  const c = await db.query('select 3')
  return a + b + c + n
}
function hidden() { return db.query('select 1') }
class Cart {
  #count = 3
  async save() { await db.query('select 4'); return this.#count }
  static open() { return new Cart() }
}
`
const formats = {
  mjs: {
    target: `import db from './db.cjs'${shop}export { total, Cart }`,
    imports: `${ESM}import { total, Cart } from './shop.mjs'`,
  },
  cjs: {
    target: `const db = require('./db.cjs')${shop}module.exports = { total, Cart }`,
    imports: `${COMMONJS}const { total, Cart } = require('./shop.cjs')`,
  },
}
const work = 'return [await total(10), await Cart.open().save()]'

const targetsIn = (module) => [
  { module, function: 'total' },
  { module, function: 'hidden', name: 'first query' },
  { module, function: 'total', startLine: 2, endLine: 3 },
  { module, function: 'Cart.open' },
  { module, function: 'Cart.save' },
]

function assertShop({ result, lines, blocks, stderr }, file) {
  assert.equal(stderr, '')
  assert.deepEqual(result, [13, 3])
  assert.deepEqual(lines, [
    `total ${file}:2 3`,
    `  first query ${file}:8 1`,
    `  total (lines 2-3) ${file}:4 2`,
    `Cart.open ${file}:12 0`,
    `Cart.save ${file}:11 1`,
  ])
  assert.ok(
    blocks[1].durationMs > 10 && blocks[0].durationMs >= blocks[1].durationMs + blocks[2].durationMs - 0.01,
  )
}

const ways = {
  'under the loader': { flags: LOADER },
  'under the loader, traced': { flags: LOADER, env: { DUMPDIE_TRACE: '1' } },
  'under the loader, with computed targets': { flags: LOADER, hidden: true },
  'with no loader': { flags: [] },
}

for (const [ending, { target, imports }] of Object.entries(formats)) {
  const file = `shop.${ending}`
  const runShop = async (app, flags, options) => {
    const source = appSource({ imports, work, dynamic: targetsIn(`./${file}`), ...app })
    const cwd = project({ 'db.cjs': database, [file]: target, [`app.${ending}`]: source })
    assertShop(await runApp(cwd, [...flags, `app.${ending}`], options), file)
  }
  for (const [way, { flags, hidden, env }] of Object.entries(ways)) {
    test(`${file}, imported first, ${way}`, () => runShop({ hidden }, flags, { env }))
  }

  const late = {
    hidden: true,
    imports: ending === 'mjs' ? ESM : COMMONJS,
    work: `const { total, Cart } = ${ending === 'mjs' ? 'await import' : 'require'}('./${file}'); ${work}`,
  }
  test(`${file}, loaded later`, () => runShop(late, []))
  test(`${file}, loaded later under the loader`, () => runShop(late, LOADER))

  for (const major of [22, 24, 26]) {
    const options = { command: nodeBinary(major) }
    const everyWay = () =>
      Promise.all([runShop({}, LOADER, options), runShop({}, [], options), runShop(late, [], options)])
    test(`${file} on Node ${major}`, everyWay, { skip: needs.nodes })
  }
}

const typed = `import db from './db.cjs'${shop.replace('(n)', '(n: number)')}export { total, Cart }`
const typedApp = appSource({
  imports: `${ESM}import { total, Cart } from './shop'`,
  work,
  dynamic: targetsIn('./shop'),
})

for (const type of ['module', 'commonjs']) {
  test(`TypeScript as ${type}, with tsx in either order`, async () => {
    const files = {
      'package.json': JSON.stringify({ type }),
      'db.cjs': database,
      'shop.ts': typed,
      'app.ts': typedApp,
    }
    const tsx = ['--import', 'tsx']
    for (const flags of [
      [...LOADER, ...tsx],
      [...tsx, ...LOADER],
    ]) {
      const cwd = project(files, { tsx: 'fixtures/toolchains/node_modules/tsx' })
      assertShop(await runApp(cwd, [...flags, 'app.ts']), 'shop.ts')
    }
  })
}

test('a source file inside a bundle, by its source map', async () => {
  const cwd = project({ 'db.cjs': database, 'shop.ts': typed, 'app.ts': typedApp })
  const options = { bundle: true, packages: 'external', platform: 'node', sourcemap: true }
  await build({ ...options, entryPoints: [join(cwd, 'app.ts')], outfile: join(cwd, 'out/app.cjs') })
  assertShop(await runApp(cwd, ['out/app.cjs']), 'shop.ts')
})

test('a source file that the map names as webpack does', async () => {
  const cwd = project({ 'db.cjs': database, 'shop.ts': typed, 'app.ts': typedApp })
  const options = { bundle: true, packages: 'external', platform: 'node', sourcemap: true }
  await build({ ...options, entryPoints: [join(cwd, 'app.ts')], outfile: join(cwd, 'out/app.cjs') })
  const map = join(cwd, 'out/app.cjs.map')
  fs.writeFileSync(map, fs.readFileSync(map, 'utf8').replaceAll('"../', '"webpack://shop/./'))
  assertShop(await runApp(cwd, ['out/app.cjs']), 'shop.ts')
})

test('dependencies: behind an index, for import only, made by a factory, and built in', async () => {
  const dynamic = [
    { module: 'old', function: 'Client.ask' },
    { module: 'old', function: 'tools.made' },
    { module: 'modern', function: 'parse' },
    { module: 'modern/inner.js', function: 'step' },
    { module: 'node:zlib', function: 'gzipSync' },
  ]
  const cwd = project({
    'node_modules/old/package.json': '{}',
    'node_modules/old/index.js': `const make = (n) => () => n
      module.exports = { Client: require('./client'), tools: { made: make(2), other: make(0) } }`,
    'node_modules/old/client.js': 'module.exports = class Client {\n ask() { return 1 } }',
    'node_modules/modern/package.json': JSON.stringify({ type: 'module', exports: { import: './index.js' } }),
    'node_modules/modern/index.js': `export * from './inner.js'`,
    'node_modules/modern/inner.js': 'const step = () => 3\nexport function parse() { return step() }',
    'app.mjs': appSource({
      imports: `${ESM}import old from 'old'\nimport { parse } from 'modern'\nimport { gzipSync } from 'node:zlib'`,
      work: `return [new old.Client().ask(), old.tools.made(), old.tools.other(), parse(), gzipSync('')[0]]`,
      dynamic,
    }),
  })
  const { result, lines, stderr } = await runApp(cwd, [...LOADER, 'app.mjs'])
  assert.equal(stderr, '')
  assert.deepEqual(result, [1, 2, 0, 3, 31])
  assert.deepEqual(lines.slice(0, 4), [
    'Client.ask node_modules/old/client.js:2 0',
    'tools.made node_modules/old/index.js:1 0',
    'parse node_modules/modern/inner.js:2 0',
    '  step node_modules/modern/inner.js:1 0',
  ])
  assert.match(lines[4], /^gzipSync node:zlib/)
})

test('an arrow function with no braces: by the loader from another file, or else with a message', async () => {
  const cwd = project({
    'lib/price.mjs': 'export const price = (n) => n * 2',
    'lib/targets.mjs': `const module = new URL('./price.mjs', import.meta.url).href
      export default [{ module, function: 'price' }]`,
    'app.mjs': appSource({
      imports: `${ESM}import { price } from './lib/price.mjs'\nimport targets from './lib/targets.mjs'`,
      work: 'return price(2)',
      dynamic: 'TARGETS',
    }).replace('"TARGETS"', 'targets'),
  })
  assert.deepEqual((await runApp(cwd, [...LOADER, 'app.mjs'])).lines, ['price lib/price.mjs:1 0'])
  const { result, lines, stderr } = await runApp(cwd, ['app.mjs'])
  assert.deepEqual([result, lines], [4, []])
  assert.match(stderr, /"price".*cannot be reached.*node --import dumpdie\/register/)
})

test('with coverage on, a method is patched and the rest is explained', async () => {
  const dynamic = ['Cart.save', 'total', 'hidden'].map((name) => ({ module: './shop.cjs', function: name }))
  const { target, imports } = formats.cjs
  const cwd = project({
    'db.cjs': database,
    'shop.cjs': target,
    'app.cjs': appSource({ imports, work, dynamic }),
  })
  const { result, lines, stderr } = await runApp(cwd, ['app.cjs'], {
    env: { NODE_V8_COVERAGE: join(cwd, 'coverage') },
  })
  assert.deepEqual([result, lines], [[13, 3], ['Cart.save shop.cjs:11 1']])
  assert.match(stderr, /"total".*only calls through the module's exports/)
  assert.match(stderr, /"hidden".*cannot be reached/)
  const prepared = await runApp(cwd, [...LOADER, 'app.cjs'], {
    env: { NODE_V8_COVERAGE: join(cwd, 'coverage') },
  })
  assert.deepEqual([prepared.stderr, prepared.lines.length], ['', 3])
})

test('a target in the script that sets the option', async () => {
  const imports = `${COMMONJS}const twice = (n) => {\n return n * 2 }`
  const dynamic = [{ module: './app.cjs', function: 'twice' }]
  const cwd = project({ 'app.cjs': appSource({ imports, work: 'return twice(1)', dynamic }) })
  for (const flags of [LOADER, []])
    assert.deepEqual((await runApp(cwd, [...flags, 'app.cjs'])).lines, ['twice app.cjs:3 0'])
})

test('targets that are imported after the file that sets the option, in one graph', async () => {
  for (const ending of Object.keys(formats)) {
    const file = `shop.${ending}`
    const set = { imports: ESM, work: `const { total, Cart } = globalThis.shop; ${work}`, hidden: true }
    const cwd = project({
      'db.cjs': database,
      [file]: formats[ending].target,
      'server.mjs': appSource({ ...set, dynamic: targetsIn(file) }),
      'app.mjs': `import './server.mjs'\nimport * as shop from './${file}'\nglobalThis.shop = shop`,
    })
    assertShop(await runApp(cwd, ['app.mjs']), file)
  }
})

test('under tsx alone, a method is patched and a function is explained', async () => {
  const files = { 'package.json': '{"type":"module"}', 'db.cjs': database, 'app.ts': typedApp }
  const long = `${typed}\nexport const text = '${'x'.repeat(800)}'`
  const cwd = project({ ...files, 'shop.ts': long }, { tsx: 'fixtures/toolchains/node_modules/tsx' })
  const { result, lines, stderr } = await runApp(cwd, ['--import', 'tsx', 'app.ts'])
  assert.deepEqual(
    [result, lines],
    [
      [13, 3],
      ['Cart.open shop.ts:12 0', 'Cart.save shop.ts:11 1'],
    ],
  )
  assert.match(stderr, /"total" in "\.\/shop": it cannot be reached/)
})

test(
  'a method of pg owns the query that it runs',
  async () => {
    const app = appSource({
      imports: `${ESM}import pg from 'pg'\nconst pool = new pg.Pool({ connectionString: process.env.DUMPDIE_POSTGRES_URL })`,
      work: `return (await pool.query('select 7 as n')).rows`,
      dynamic: [
        { module: 'pg', function: 'Pool.query' },
        { module: 'pg', function: 'Client.connect' },
      ],
    })
    const { result, lines, stderr } = await runApp(project({ 'app.mjs': app }, { pg: 'node_modules/pg' }), [
      'app.mjs',
    ])
    assert.deepEqual([result, stderr], [[{ n: 7 }], ''])
    assert.match(
      lines.join('\n'),
      /^Pool\.query \S*pg-pool\/index\.js:\d+ 1\n {2}Client\.connect \S*pg\/lib\/client\.js:\d+ 0$/,
    )
  },
  { skip: needs.postgres },
)

test.run()
