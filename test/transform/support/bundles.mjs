// What every bundler plugin must do, given a way to run its tool.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import { join } from 'node:path'
import { launch } from '../../support/browser.mjs'
import { needs } from '../../support/needs.mjs'
import { listen } from '../../support/server.mjs'
import { assertShopDumps, assertShopSilent, consumer, scriptsIn, succeed } from './consumer.mjs'

const TRACE = /dumpdie(?!-test)|dumpAt|\bdump\(|no module syntax/

export const PAGE_DUMPS = [
  'onlyDumped (src/cart.ts:3) 4',
  'price * quantity (src/cart.ts:7) 12',
  'harmless 12 function',
  'days (src/page.ts:9) 7',
  'stopped true',
]

/** What a page logs in Chromium, up to the line that matches `last`. */
export async function consoleOf(url, last) {
  const browser = await launch()
  try {
    const page = await browser.newPage()
    const lines = []
    const ended = new Promise((resolve) => {
      page.on('pageerror', (error) => resolve([...lines, `uncaught ${error.message}`]))
      page.on('console', (message) => {
        if (message.type() === 'error') resolve([...lines, `error ${message.text()}`])
        if (message.type() === 'log') lines.push(message.text())
        if (last.test(message.text())) resolve(lines)
      })
    })
    await page.goto(url)
    return await ended
  } finally {
    await browser.close()
  }
}

/** Serves a build's folder. With no index.html in it, the page loads `page.js`. */
export async function consoleOfBuild(folder, last = /^(?:stopped|went on)/) {
  const server = await listen((req, res) => {
    const path = join(folder, req.url === '/' ? 'index.html' : req.url)
    res.setHeader('content-type', path.endsWith('.js') ? 'text/javascript' : 'text/html')
    res.end(fs.existsSync(path) ? fs.readFileSync(path) : '<script type="module" src="/page.js"></script>')
  })
  try {
    return await consoleOf(server.url, last)
  } finally {
    await server.close()
  }
}

/**
 * `build(folder, { entries, platform, format, production })` bundles `src/ENTRY.ts` to `out/ENTRY.js`, or for
 * Node to `.mjs` or `.cjs`.
 */
export function bundlerTests(test, build, consumerOptions) {
  async function built(settings) {
    const folder = consumer('shop', consumerOptions)
    await build(folder, settings)
    return folder
  }

  for (const [format, ending] of [
    ['esm', 'mjs'],
    ['cjs', 'cjs'],
  ]) {
    test(`development, for Node, as ${format}`, async () => {
      const folder = await built({ entries: ['main', 'server'], platform: 'node', format, ending })
      const result = await succeed(folder, ['--enable-source-maps', `out/main.${ending}`])
      assertShopDumps(result)
      assert.match(result.stdout, /Error: thrown\n.*src\/main\.ts:13:13\b/)

      const { reply, recorded } = JSON.parse((await succeed(folder, [`out/server.${ending}`])).stdout)
      assert.deepEqual(reply.dumps, [
        { name: 'count + count', file: 'src/legacy.cjs', line: 1, column: 29, value: 42 },
        { name: 'req.url as string', file: 'src/server.ts', line: 9, column: 5, value: '/cart' },
      ])
      assert.deepEqual(
        recorded.items.map(({ path }) => path),
        ['/cart'],
      )
    })
  }

  test('production, for Node, runs with dumpdie uninstalled', async () => {
    const folder = await built({
      entries: ['main'],
      platform: 'node',
      format: 'esm',
      ending: 'mjs',
      production: true,
    })
    assert.doesNotMatch(scriptsIn(join(folder, 'out')), TRACE)
    fs.rmSync(join(folder, 'node_modules/dumpdie'), { recursive: true })
    assertShopSilent(await succeed(folder, ['out/main.mjs']))
  })

  const forBrowser = { entries: ['page'], platform: 'browser', format: 'esm', ending: 'js' }

  test(
    'development, in a browser',
    async () => {
      const out = join(await built(forBrowser), 'out')
      assert.doesNotMatch(scriptsIn(out), /node:\w|AsyncLocalStorage/)
      assert.deepEqual(await consoleOfBuild(out), PAGE_DUMPS)
    },
    { skip: needs.chromium },
  )

  test(
    'production, in a browser',
    async () => {
      const out = join(await built({ ...forBrowser, production: true }), 'out')
      assert.doesNotMatch(scriptsIn(out), /file: ?.src\/|maxDepth: ?1/)
      assert.deepEqual(await consoleOfBuild(out), ['harmless 12 function', 'went on'])
    },
    { skip: needs.chromium },
  )
}
