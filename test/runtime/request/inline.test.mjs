import assert from 'node:assert/strict'
import { once } from 'node:events'
import http from 'node:http'
import { join } from 'node:path'
import { brotliCompressSync, gunzipSync } from 'node:zlib'
import compression from 'compression'
import { dd, dump } from 'dumpdie'
import dumpdie from 'dumpdie/express'
import helmet from 'helmet'
import { allowNonce } from '../../../dist/runtime/request/csp.js'
import { adapters, expresses, serving, stderrOf } from '../../support/adapters.mjs'
import { launch, openPage } from '../../support/browser.mjs'
import { needs } from '../../support/needs.mjs'
import { project } from '../../support/project.mjs'
import { suite } from '../../support/suite.mjs'

const test = suite('inline mode')
const inline = { dump: { mode: 'inline' } }
const start = `<!doctype html><html><body><h1>Shop</h1><script>'</body>'</script>${'text '.repeat(400)}`
const end = '</BODY></html>'
const html = { 'content-type': 'text/html; charset=utf-8' }
const browsing = { headers: { accept: 'text/html' } }

function assertPanel(text, word = 'shown') {
  assert.ok(text.startsWith(start), 'the page starts as it did')
  assert.ok(text.endsWith(end), 'the page ends as it did')
  assert.ok(text.slice(start.length).includes(word), 'the panel is there')
}

for (const [name, make] of Object.entries(adapters)) {
  test(`${name}: a page keeps its status and gains the panel`, () => {
    const handler = (_req, res) => {
      dump('shown')
      res.writeHead(404, { ...html, etag: '"1"', 'content-length': (start + end).length }).end(start + end)
    }
    return serving(make(handler, inline), async (server) => {
      const { status, headers, text } = await server.request('/')
      assert.deepEqual([status, headers.etag, headers['cache-control']], [404, undefined, 'no-store'])
      assertPanel(text)
    })
  })

  test(`${name}: a streamed page still streams, and shows later dumps`, () => {
    let finish
    const handler = async (_req, res) => {
      dump('early')
      res.writeHead(200, html).write('<h1>first</h1>')
      await new Promise((resolve) => (finish = resolve))
      res.end(dump('<p>late</p>') && end)
    }
    return serving(make(handler, inline), async ({ url }) => {
      const [response] = await once(http.get(url), 'response')
      await once(response, 'readable')
      assert.equal(String(response.read()), '<h1>first</h1>')
      finish()
      assert.match(Buffer.concat(await response.toArray()).toString(), /early.*late.*<\/BODY><\/html>$/s)
    })
  })

  test(`${name}: any other response is untouched, and its dumps go to the terminal`, async () => {
    const answers = {
      '/json': (res) => res.setHeader('content-type', 'application/json').end('{"a":1}'),
      '/redirect': (res) => res.writeHead(302, { ...html, location: '/' }).end('<p>Found</p>'),
      '/download': (res) => res.writeHead(200, { ...html, 'content-disposition': 'attachment' }).end(start),
    }
    const exchanges = (options, before) => {
      const handler = (req, res) => {
        res.sendDate = false
        before(req.url)
        answers[req.url](res)
      }
      return serving(make(handler, options), async (server) => {
        const replies = await Promise.all(Object.keys(answers).map((path) => server.request(path, browsing)))
        return replies.map(({ status, rawHeaders, text }) => ({ status, rawHeaders, text }))
      })
    }
    const printed = await stderrOf(async () =>
      assert.deepEqual(await exchanges(inline, dump), await exchanges(null, String)),
    )
    assert.equal(printed.match(/not an HTML page/g).length, 3)
  })

  test(`${name}: dd still replaces`, async () => {
    const printed = await stderrOf(() =>
      serving(
        make(() => dd(dump('first') && 'second'), inline),
        async (server) => {
          assert.deepEqual(
            (await server.json('/')).dumps.map(({ value }) => value),
            ['first', 'second'],
          )
          const { status, text } = await server.request('/', browsing)
          assert.equal(status, 500)
          assert.equal(text.match(/second/g).length, 1)
        },
      ),
    )
    assert.equal(printed, '')
  })

  test(`${name}: with the inspector, a page with no dump links to its request`, () => {
    const options = { ...inline, inspector: { store: join(project(), 'data.db') } }
    return serving(
      make((_req, res) => res.writeHead(200, html).end(start + end), options),
      async (server) => {
        const { headers, text } = await server.request('/', browsing)
        assertPanel(text, headers['x-dumpdie-id'])
        const stranger = await server.request('/', { headers: { ...browsing.headers, host: 'example.test' } })
        assert.equal(stranger.text, start + end)
      },
    )
  })
}

const express = expresses['Express 5']
const dumping = (_req, _res, next) => next(void dump('shown'))
const sending = (_req, res) => res.send(start + end)

for (const order of ['before', 'after']) {
  test(`with compression ${order} the dump`, () => {
    const stack = order === 'before' ? [compression(), dumping] : [dumping, compression()]
    return serving(express().use(dumpdie(inline), stack, sending), async (server) => {
      const { headers, bytes } = await server.request('/', { headers: { 'accept-encoding': 'gzip' } })
      assertPanel(String(headers['content-encoding'] ? gunzipSync(bytes) : bytes))
    })
  })
}

test('a page that the app compressed itself', () => {
  const handler = (_req, res) =>
    res
      .writeHead(200, { ...html, 'content-encoding': dump('shown') && 'br' })
      .end(brotliCompressSync(start + end))
  return serving(adapters['node:http'](handler, inline), async (server) =>
    assertPanel((await server.request('/')).text),
  )
})

test("the browser's cached copy does not hide the panel", () =>
  serving(express().use(dumpdie(inline), dumping, sending), async (server) => {
    assertPanel((await server.request('/', { headers: { ...browsing.headers, 'if-none-match': '*' } })).text)
  }))

test("the page's CSP gains our nonce and loses nothing", () => {
  const policies = {
    "default-src 'none'": "default-src 'nonce-N'",
    "script-src 'self'; style-src 'self' 'unsafe-inline'":
      "script-src 'self' 'nonce-N'; style-src 'self' 'unsafe-inline'",
    "script-src 'unsafe-inline' 'nonce-A', img-src *":
      "script-src 'unsafe-inline' 'nonce-A' 'nonce-N', img-src *",
    "script-src 'self'; script-src-elem a.test": "script-src 'self'; script-src-elem a.test 'nonce-N'",
  }
  for (const [policy, allowed] of Object.entries(policies)) assert.equal(allowNonce(policy, 'N'), allowed)
})

test(
  'in a browser, behind helmet and in a Latin-1 page, the panel reads right',
  async () => {
    const page = Buffer.from('<!doctype html><title>t</title><body><h1>Café</h1></body>', 'latin1')
    const app = express().use(helmet(), dumpdie(inline), (_req, res) => {
      dump({ city: 'Київ 🌻' })
      res.setHeader('content-type', 'text/html; charset=iso-8859-1').end(page)
    })
    const browser = await launch()
    try {
      await serving(app, async ({ url }) => {
        const opened = await openPage(browser, url)
        assert.equal(await opened.locator('h1').first().textContent(), 'Café')
        assert.equal(await opened.getByText('Київ 🌻').count(), 1)
        assert.deepEqual(opened.problems, [])
      })
    } finally {
      await browser.close()
    }
  },
  { skip: needs.chromium },
)

test.run()
