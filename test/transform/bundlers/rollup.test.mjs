import assert from 'node:assert/strict'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { runInNewContext } from 'node:vm'
import { suite } from '../../support/suite.mjs'
import { bundlerTests } from '../support/bundles.mjs'
import { consumer, headings, scriptsIn, succeed, toolPath } from '../support/consumer.mjs'

const test = suite('dumpdie/rollup')

async function rollup(folder, config, env) {
  writeFileSync(join(folder, 'rollup.config.mjs'), `import dumpdie from 'dumpdie/rollup'\n${config}`)
  await succeed(folder, [toolPath('rollup/dist/bin/rollup'), '--config', '--failAfterWarnings'], { env })
}

bundlerTests(test, (folder, { entries, platform, format, ending, production }) => {
  const output = {
    dir: 'out',
    format,
    sourcemap: true,
    entryFileNames: `[name].${ending}`,
    chunkFileNames: `shared-[hash].${ending}`,
  }
  const config = `
    import commonjs from '@rollup/plugin-commonjs'
    import resolve from '@rollup/plugin-node-resolve'
    import typescript from '@rollup/plugin-typescript'
    export default {
      input: ${JSON.stringify(entries.map((name) => `src/${name}.ts`))},
      output: ${JSON.stringify(output)},
      plugins: [
        typescript({ noCheck: true, lib: ['es5'], skipLibCheck: true, allowJs: false, types: [], module: 'esnext', moduleResolution: 'bundler' }),
        resolve({ browser: ${platform === 'browser'} }),
        commonjs(),
        dumpdie(),
      ],
    }`
  return rollup(folder, config, production && { NODE_ENV: 'production' })
})

test('with no other plugin, one build serves Node and a browser', async () => {
  const files = {
    'main.js': "import 'dumpdie/globals'\nimport { profile } from 'dumpdie'\ndump(profile('a', () => 5))",
  }
  const folder = consumer(undefined, { files })
  const output = [
    { file: 'node.mjs', format: 'es' },
    { file: 'page/main.js', format: 'iife' },
  ]
  await rollup(
    folder,
    `export default { input: 'main.js', output: ${JSON.stringify(output)}, plugins: [dumpdie()] }`,
  )
  assert.deepEqual(headings((await succeed(folder, ['node.mjs'])).stderr), [
    "profile('a', () => 5) @ main.js:3",
  ])
  const logged = []
  runInNewContext(scriptsIn(join(folder, 'page')), { console: { log: (...values) => logged.push(values) } })
  assert.deepEqual(logged, [["profile('a', () => 5) (main.js:3)", 5]])
})

test('a component that another plugin compiles is rewritten, or stripped', async () => {
  const folder = consumer(undefined, {
    files: {
      'App.vue':
        '<template><p>{{ total }}</p></template>\n\n<script setup>\nconst total = dump(6 * 7)\n</script>',
    },
  })
  const config = `import vue from '@vitejs/plugin-vue'
    const output = { dir: 'out', sourcemap: true }
    export default { input: 'App.vue', external: ['vue'], output, plugins: [dumpdie(), vue()] }`
  await rollup(folder, config)
  assert.match(scriptsIn(join(folder, 'out')), /file: "App\.vue", line: 4, column: 15, args: \["6 \* 7"\]/)
  await rollup(folder, config, { NODE_ENV: 'production' })
  assert.match(scriptsIn(join(folder, 'out')), /const total = 6 \* 7/)
})

test.run()
