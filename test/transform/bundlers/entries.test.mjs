import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import * as consoleRuntime from '../../../dist/entries/console.mjs'
import { tsc } from '../../../scripts/paths.mjs'
import { project } from '../../support/project.mjs'
import { suite } from '../../support/suite.mjs'
import { succeed } from '../support/consumer.mjs'

const test = suite('the entry points of the bundler plugins')
const require = createRequire(import.meta.url)
const inSet = (name) => `fixtures/toolchains/node_modules/${name}`
const tools = {
  vite: { path: inSet('vite'), config: 'UserConfig' },
  esbuild: { path: 'node_modules/esbuild', config: 'BuildOptions' },
  rollup: { path: inSet('rollup'), config: 'RollupOptions' },
  webpack: { path: inSet('webpack'), config: 'Configuration' },
}

for (const [name, { path, config }] of Object.entries(tools)) {
  test(`dumpdie/${name} is one function by import and by require, and checks its options`, async () => {
    const { default: plugin } = await import(`dumpdie/${name}`)
    assert.equal(require(`dumpdie/${name}`), plugin)
    assert.throws(() => plugin({ stirp: true }), /unknown option "stirp"\. Did you mean "strip"\?/)
  })

  test(`dumpdie/${name} fits the tool's configuration, and its types need no other tool`, async () => {
    const use = `export const config: ${config} = { plugins: [dumpdie({ strip: true })] }\n// @ts-expect-error\ndumpdie({ strip: 1 })`
    const files = {
      'a.mts': `import type { ${config} } from '${name}'\nimport dumpdie from 'dumpdie/${name}'\n${use}`,
      'b.cts': `import type { ${config} } from '${name}'\nimport dumpdie = require('dumpdie/${name}')\n${use}`,
      'alone.mts': `import dumpdie from 'dumpdie/${name}'\ndumpdie()`,
    }
    const folder = project(files, { [name]: path })
    const check = (...args) => succeed(folder, [tsc, '--noEmit', '--strict', '--module', 'nodenext', ...args])
    await check('--skipLibCheck', 'a.mts', 'b.cts')
    const { stdout } = await check('--listFiles', '--lib', 'es2022', 'alone.mts')
    assert.doesNotMatch(stdout, /node_modules\/(?!@?typescript|dumpdie)/)
  })
}

test('the console runtime has every export of the one for Node', () => {
  const expected = Object.keys({ ...require('dumpdie'), ...require('dumpdie/runtime') })
  assert.deepEqual(Object.keys(consoleRuntime), expected.sort())
})

test.run()
