import assert from 'node:assert/strict'
import { join } from 'node:path'
import { dump } from 'dumpdie'
import { dumpdie as forExpress } from 'dumpdie/express'
import { dumpdie as forFastify } from 'dumpdie/fastify'
import { dumpdie as forHttp } from 'dumpdie/http'
import fastify from 'fastify'
import helmet from 'helmet'
import { root } from '../../../../scripts/paths.mjs'
import { expresses, serving, stderrOf } from '../../../support/adapters.mjs'
import { project, startServer } from '../../../support/project.mjs'
import { query, record } from '../store/records.mjs'
import { press, shows, uiSuite } from './browsing.mjs'

const { test, ui } = uiSuite('serving the UI')

const token = 'a-long-shared-secret'
const guard = helmet()
const html = { headers: { accept: 'text/html' } }

test('each page has the document under a strict policy, and the API keeps the rest', async () => {
  for (const path of [
    '',
    '/',
    '?q=a',
    '/requests',
    '/summary/',
    '/blocks',
    '/requests/a',
    '/requests/a/queries/2',
  ]) {
    const { status, headers } = await ui.server.request(`/_dumpdie${path}`)
    assert.deepEqual(
      [status, headers['content-type'], headers['cache-control']],
      [200, 'text/html; charset=utf-8', 'no-store'],
      path,
    )
    assert.equal(
      headers['content-security-policy'].replace(/'sha256-.*?'/g, 'HASH'),
      "default-src 'none'; style-src HASH; script-src HASH; img-src 'self' data:; base-uri 'none'; " +
        "form-action 'none'; connect-src 'self'; frame-src 'self'; frame-ancestors 'self'",
    )
  }
  const answerTo = async (path, options) => {
    const { status, headers } = await ui.server.request(`/_dumpdie${path}`, options)
    return `${status} ${headers['content-type'].split(';')[0]}`
  }
  assert.equal(await answerTo('', { method: 'HEAD' }), '200 text/html')
  assert.equal(await answerTo('/nowhere', html), '404 text/html')
  assert.equal(await answerTo('/nowhere'), '404 application/json')
  assert.equal(await answerTo('/api/nowhere', html), '404 application/json')
  assert.equal(await answerTo('/requests', { method: 'DELETE' }), '404 application/json')
  assert.equal((await ui.store.list()).total, 0)
})

/** From the list to a query, by a reload and Back to the list again, and then clears. */
async function walk(url, context) {
  await ui.add([record(1, { queries: [query()] })])
  const page = await ui.visit(url, context)
  await page.click('.row-link')
  await page.click('#sql .row-link')
  await shows(page, 'h1', ['Query 1 of 1'])
  assert.equal(
    new URL(page.url()).pathname,
    `${new URL(url).pathname.replace(/\/$/, '')}/requests/r1/queries/0`,
  )
  await page.reload()
  await page.click('.back')
  await shows(page, 'h1', ['GET /items/1'])
  await press(page, 'Clear')
  await press(page, 'Delete all')
  await shows(page, '.state h2', ['No requests yet'])
}

const onExpress = (express) => (options) => express().use(guard).use('/:tenant', forExpress(options))

/** Each serves the inspector at /shop/_dumpdie, behind helmet. */
const mounts = {
  'Express 4': onExpress(expresses['Express 4']),
  'Express 5': onExpress(expresses['Express 5']),
  Fastify: (options) =>
    fastify()
      .addHook('onRequest', (request, reply, done) => guard(request.raw, reply.raw, done))
      .register(async (shop) => void (await shop.register(forFastify, options)), { prefix: '/shop' }),
  'node:http, whose proxy takes the prefix off'(options) {
    const app = forHttp((_req, res) => res.end(), options)
    return (req, res) =>
      guard(req, res, () => app(Object.assign(req, { url: req.url.replace('/shop', '') }), res))
  },
}

for (const [index, [name, mount]] of Object.entries(mounts).entries()) {
  test(`it works under a prefix, behind helmet and with a token in ${name}`, () =>
    serving(mount({ token, inspector: { store: ui.file } }), async (server) => {
      const path = `/shop/_dumpdie${index % 2 ? '/' : ''}`
      assert.equal((await server.request(path, html)).status, 401)
      await walk(server.url + path, { httpCredentials: { username: 'me', password: token } })
    }))
}

test('it works with the token in the address', () =>
  serving(mounts['Express 5']({ token, inspector: { store: ui.file } }), (server) =>
    walk(`${server.url.replace('//', `//me:${token}@`)}/shop/_dumpdie`),
  ))

test('it works under `dumpdie ui`', async () => {
  const server = await startServer([join(root, 'dist/cli/main.js'), 'ui', '--store', ui.file, '--port', '0'])
  await walk(`${server.url}/_dumpdie`).finally(server.stop)
})

test('the inline panel links to its request, which has the theme of the dumps', async () => {
  const options = { dump: { mode: 'inline', theme: 'dark' }, inspector: { store: ui.file, path: '/debug' } }
  const app = expresses['Express 5']().use('/shop', forExpress(options))
  app.get('/shop/cart', (_req, res) => res.send(`<html><body>${dump(3)} items</body></html>`))
  await serving(app, async (server) => {
    const page = await ui.visit(`${server.url}/shop/cart`)
    await page.goto(server.url + (await page.getAttribute('a.inspect', 'href')))
    await shows(page, 'h1', ['GET /shop/cart'])
    assert.equal(await page.evaluate(() => getComputedStyle(document.documentElement).colorScheme), 'dark')
  })
})

test('a store that cannot be opened is shown with its reason', () =>
  stderrOf(() => {
    const store = join(project({ taken: 'a file, not a folder' }), 'taken/data.db')
    return serving(
      forHttp((_req, res) => res.end(), { inspector: { store } }),
      async (server) => {
        const page = await ui.visit(`${server.url}/_dumpdie`)
        await shows(page, '.faults b', ['The store has a fault.'])
        assert.match(await page.innerText('.faults'), /taken/)
        await shows(page, '.state h2', ['This could not be loaded'])
      },
    )
  }))

test.run()
