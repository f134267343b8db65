import assert from 'node:assert/strict'
import { tsc } from '../../../scripts/paths.mjs'
import { needs, nodeBinary } from '../../support/needs.mjs'
import { suite } from '../../support/suite.mjs'
import { assertShopDumps, assertShopSilent, consumer, succeed, toolPath } from '../support/consumer.mjs'

const test = suite('the loader beside each runner')
const ours = ['--import', 'dumpdie/register']
const tsx = ['--import', 'tsx']
const production = { NODE_ENV: 'production' }
const THROWN_AT = /Error: thrown\n.*src\/main\.ts:13:13\b/
const nodes = [
  { label: 'this Node', command: process.execPath },
  ...[22, 24, 26].map((major) => ({
    label: `Node ${major}`,
    command: nodeBinary(major),
    skip: needs.nodes,
    major,
  })),
]

const shops = {}
const shop = (type) => (shops[type] ??= consumer('shop', { type }))
const builds = {}
const compiled = (type) => (builds[type] ??= succeed(shop(type), [tsc, '--noCheck']).then(() => shop(type)))

for (const { label, command, skip, major } of nodes) {
  for (const type of ['module', 'commonjs']) {
    const orders = { 'before tsx': [...ours, ...tsx], 'after tsx': [...tsx, ...ours] }
    for (const [order, flags] of Object.entries(orders)) {
      test(
        `${label}, ${type}, ${order}`,
        async () => {
          const result = await succeed(shop(type), ['--enable-source-maps', ...flags, 'src/main.ts'], {
            command,
          })
          assertShopDumps(result)
          assert.match(result.stdout, THROWN_AT)
        },
        { skip },
      )
    }

    test(
      `${label}, ${type}, over the output of tsc 7`,
      async () => {
        const result = await succeed(await compiled(type), ['--enable-source-maps', ...ours, 'out/main.js'], {
          command,
        })
        assertShopDumps(result)
        assert.match(result.stdout, THROWN_AT)
      },
      { skip },
    )
  }

  test(
    `${label}, by --require`,
    async () => {
      const args = ['--require', 'dumpdie/register', 'out/main.js']
      assertShopDumps(await succeed(await compiled('module'), args, { command }))
    },
    { skip },
  )

  if (!major) continue
  test(
    `${label}, with native type stripping`,
    async () => {
      const result = await succeed(shop('module'), [...ours, 'src/main.ts'], { command })
      assertShopDumps(result)
      assert.match(result.stdout, THROWN_AT)
      const stripped = await succeed(shop('module'), [...ours, 'src/main.ts'], { command, env: production })
      assertShopSilent(stripped)
      assert.match(stripped.stdout, THROWN_AT)
    },
    { skip },
  )
}

for (const type of ['module', 'commonjs']) {
  test(`the tsx command, ${type}`, async () => {
    const args = [toolPath('tsx/dist/cli.mjs'), ...ours, 'src/main.ts']
    assertShopDumps(await succeed(shop(type), args))
    const stripped = await succeed(shop(type), args, { env: production })
    assertShopSilent(stripped)
    assert.match(stripped.stdout, THROWN_AT)
  })

  test(`production over the output of tsc 7, ${type}`, async () => {
    assertShopSilent(await succeed(await compiled(type), [...ours, 'out/main.js'], { env: production }))
  })
}

test('ts-node', async () => {
  const compilerOptions = { module: 'nodenext', target: 'es2022', rootDir: '.' }
  const folder = consumer('shop', {
    type: 'commonjs',
    files: { 'tsconfig.json': JSON.stringify({ compilerOptions }) },
  })
  const result = await succeed(folder, [
    '--require',
    'ts-node/register/transpile-only',
    '--require',
    'dumpdie/register',
    'src/main.ts',
  ])
  assertShopDumps(result)
  assert.match(result.stdout, THROWN_AT)
})

test.run()
