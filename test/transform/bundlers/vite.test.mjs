import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { needs } from '../../support/needs.mjs'
import { listen } from '../../support/server.mjs'
import { suite } from '../../support/suite.mjs'
import { bundlerTests, consoleOf, consoleOfBuild, PAGE_DUMPS } from '../support/bundles.mjs'
import { consumer, headings, scriptsIn, succeed, toolPath } from '../support/consumer.mjs'

const test = suite('dumpdie/vite')
const load = (path) => import(pathToFileURL(toolPath(path)))
const pluginOf = (folder) => createRequire(join(folder, 'package.json'))('dumpdie/vite')
const withChromium = { skip: needs.chromium }

/** Vite keeps its mode in NODE_ENV, from one build to the next. */
test.after.each(() => delete process.env.NODE_ENV)

async function configFor(root, plugins = []) {
  return { root, configFile: false, logLevel: 'error', plugins: [...plugins, pluginOf(root)()] }
}

async function withServer(vite, config, use) {
  const { createServer } = await load(`${vite}/dist/node/index.js`)
  const server = await createServer({ ...config, server: { host: '127.0.0.1', port: 0, watch: null } })
  try {
    await server.listen()
    return await use(server.resolvedUrls.local[0], server)
  } finally {
    await server.close()
  }
}

bundlerTests(test, async (folder, { entries, platform, format, ending, production }) => {
  const { build } = await load('vite/dist/node/index.js')
  const output = { format, entryFileNames: `[name].${ending}`, chunkFileNames: `shared-[hash].${ending}` }
  await build({
    ...(await configFor(folder)),
    ...(!production && { mode: 'development' }),
    ssr: { noExternal: true },
    build: {
      ssr: platform === 'node',
      outDir: 'out',
      sourcemap: true,
      rollupOptions: { input: entries.map((name) => join(folder, `src/${name}.ts`)), output },
    },
  })
  delete process.env.NODE_ENV
})

const note = {
  name: 'note',
  resolveId: (id) => (id === 'virtual:note' ? '\0note.js' : undefined),
  load: (id) => (id === '\0note.js' ? "export default 'dump(virtual)'" : undefined),
}

for (const [vite, installed] of [
  ['vite', true],
  ['vite-6', false],
]) {
  const label = `${vite}, with dumpdie ${installed ? 'installed' : 'linked'}`

  test(
    `${label}: the development server`,
    async () => {
      const files = {
        'index.html': '<link rel="icon" href="data:,"><script type="module" src="/src/page.ts"></script>',
      }
      const config = await configFor(consumer('shop', { files, installed }))
      assert.deepEqual(await withServer(vite, config, (url) => consoleOf(url, /^stopped/)), PAGE_DUMPS)
    },
    withChromium,
  )

  test(`${label}: ssrLoadModule shares the adapter's runtime`, async () => {
    const files = {
      'app.ts':
        "import { dumpdie } from 'dumpdie/http'\nimport { dd } from 'dumpdie'\nexport default dumpdie(() => dd(1 as 1))",
    }
    const config = await configFor(consumer(undefined, { files, installed }))
    const app = await withServer(vite, config, (_, server) => server.ssrLoadModule('/app.ts'))
    const server = await listen(app.default)
    const { dumps } = await server.json('/').finally(server.close)
    assert.deepEqual(dumps, [{ name: '1 as 1', file: 'app.ts', line: 3, column: 30, value: 1 }])
  })

  test(
    `${label}: a Vue component, a web worker, a raw import and a virtual module`,
    async () => {
      const { default: vue } = await load('@vitejs/plugin-vue/dist/index.mjs')
      const folder = consumer('vue', { installed })
      const config = () => configFor(folder, [vue(), note])
      const texts = 'texts true dump(virtual)'
      const served = await withServer(vite, await config(), (url) => consoleOf(url, /^done/))
      assert.deepEqual(served, ['count * 2 (App.vue:8) 42', texts, '6 * 7 (worker.js:1) 42', 'done 42'])

      delete process.env.NODE_ENV
      await (await load(`${vite}/dist/node/index.js`)).build(await config())
      assert.doesNotMatch(scriptsIn(join(folder, 'dist')), /dumpdie(?!-test)|dumpAt|App\.vue/)
      assert.deepEqual(await consoleOfBuild(join(folder, 'dist'), /^done/), [texts, 'done 42'])
    },
    withChromium,
  )
}

test('a development build of a Vue component gives its own lines', async () => {
  const { default: vue } = await load('@vitejs/plugin-vue/dist/index.mjs')
  const { build } = await load('vite/dist/node/index.js')
  const folder = consumer('vue')
  await build({
    ...(await configFor(folder, [vue(), note])),
    mode: 'development',
    build: { minify: false, sourcemap: true },
  })
  const sites = scriptsIn(join(folder, 'dist')).replace(/\s+/g, ' ')
  assert.match(sites, /file: "App\.vue", line: 8, column: 17, args: \["count \* 2"\]/)
  assert.match(sites, /file: "worker\.js", line: 1,/)
})

for (const installed of [true, false]) {
  test(`Vitest, with dumpdie ${installed ? 'installed' : 'linked'}`, async () => {
    const { stdout, stderr } = await succeed(consumer('vitest', { installed }), [
      toolPath('vitest/vitest.mjs'),
      'run',
    ])
    assert.match(stdout, /2 passed/)
    assert.deepEqual(headings(stderr), ['price * 4 @ cart.spec.ts:9'])
  })
}

test.run()
