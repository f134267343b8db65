import assert from 'node:assert/strict'
import { once } from 'node:events'
import fs from 'node:fs'
import http from 'node:http'
import { pipeline, Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { dump } from 'dumpdie'
import { adapters, serving, stderrOf, until } from '../../support/adapters.mjs'
import { suite } from '../../support/suite.mjs'

const test = suite('dump replaces the response')
const json = { headers: { accept: 'application/json' } }
const values = (reply) => reply.dumps.map(({ value }) => value)

function* forever() {
  for (;;) yield 'more '
}

const ways = {
  'end with a body': (res) => res.end('mine'),
  'several writes': (res) => res.write('a', () => res.write('b', () => res.end())),
  204: (res) => res.writeHead(204).end(),
  304: (res) => res.writeHead(304, 'Same', { etag: '"1"' }).end(),
  'a redirect': (res) => res.writeHead(302, ['Location', '/elsewhere']).end(),
  'a file': (res) => fs.createReadStream(process.execPath, { end: 9_000_000 }).pipe(res),
  'a pipeline': (res) => pipeline(Readable.from(['a', 'b']), res, () => {}),
  'an endless stream': (res) => pipeline(Readable.from(forever()), res, () => {}),
  'server-sent events': (res) => res.writeHead(200, { 'content-type': 'text/event-stream' }).flushHeaders(),
}

for (const [name, make] of Object.entries(adapters)) {
  for (const [way, respond] of Object.entries(ways)) {
    test(`${name}: ${way}`, () => {
      const app = make(
        (_req, res) => {
          dump({ id: 1 })
          respond(res)
        },
        { dump: { streamTimeout: 100 } },
      )
      return serving(app, async (server) => {
        const reply = await server.request('/', json)
        assert.equal(reply.status, 200)
        assert.deepEqual(values(reply.json()), [{ id: 1 }])
        assert.equal(reply.json().died, false)
        assert.equal(Number(reply.headers['content-length']), reply.bytes.length)
        assert.equal(reply.headers['cache-control'], 'no-store')
        assert.equal(reply.headers.location ?? reply.headers.etag, undefined)
      })
    })
  }

  for (const headFirst of [false, true]) {
    test(`${name}: stale headers go and cookies stay, writeHead ${headFirst ? 'before' : 'after'} dump`, () => {
      const stale = { 'content-disposition': 'attachment', etag: '"1"', location: '/x', 'last-modified': 'x' }
      const kept = { 'set-cookie': ['a=1', 'b=2'], 'access-control-allow-origin': '*' }
      const app = make((_req, res) => {
        if (!headFirst) dump(1)
        res.writeHead(303, { ...stale, ...kept, 'content-length': 4 })
        if (headFirst) dump(1)
        res.end('mine')
      })
      return serving(app, async (server) => {
        const { status, headers, text } = await server.request('/')
        assert.equal(status, 200)
        for (const header of Object.keys(stale)) assert.equal(headers[header], undefined, header)
        for (const [header, value] of Object.entries(kept)) assert.deepEqual(headers[header], value)
        assert.match(text, /303.*\/x/s)
      })
    })
  }

  test(`${name}: the handler runs on, and Accept picks the form`, () => {
    const app = make(async (_req, res) => {
      dump('first')
      await sleep(2)
      res.end(dump('second'))
    })
    const types = {
      'text/html,application/xml;q=0.9,*/*;q=0.8': 'text/html',
      'application/json, text/plain, */*': 'application/json',
      'text/html;q=0.5, application/json': 'application/json',
      'text/html;q=0': 'text/plain',
      '*/*': 'text/plain',
    }
    return serving(app, async (server) => {
      for (const [accept, type] of Object.entries(types)) {
        const { headers, text } = await server.request('/', { headers: { accept } })
        assert.equal(headers['content-type'], `${type}; charset=utf-8`, accept)
        assert.match(text, /first.*second/s)
      }
    })
  })

  test(`${name}: once bytes have left, the dump goes to the terminal`, async () => {
    const app = make((_req, res) => {
      res.write('one ')
      dump('too late')
      res.end('two')
    })
    const printed = await stderrOf(() =>
      serving(app, async (server) => assert.equal((await server.request('/late')).text, 'one two')),
    )
    assert.match(printed, /GET \/late: the response was already sent.*too late/s)
  })

  const inArguments = {
    end: (res) => res.end(dump('mine')),
    write: (res) => res.write(dump('mine'), () => res.end()),
    writeHead: (res) => res.writeHead(200, dump('mine')).end(),
  }
  for (const [method, respond] of Object.entries(inArguments)) {
    test(`${name}: a dump among the arguments of ${method}`, () =>
      serving(
        make((_req, res) => respond(res)),
        async (server) => assert.deepEqual(values(await server.json('/')), ['mine']),
      ))
  }

  test(`${name}: writing past the adapter still gives a whole response`, async () => {
    const app = make((_req, res) => {
      dump('passed by')
      http.ServerResponse.prototype.write.call(res, 'one ')
      http.ServerResponse.prototype.end.call(res, 'two')
    })
    const printed = await stderrOf(() =>
      serving(app, async (server) => assert.equal((await server.request('/')).text, 'one two')),
    )
    assert.match(printed, /not replaced.*passed by/s)
  })

  test(`${name}: the dumps of a request whose client left go to the terminal`, () => {
    let dumped = false
    const app = make(() => {
      dumped = dump('abandoned')
    })
    return stderrOf((printed) =>
      serving(app, async ({ url }) => {
        const outgoing = http.get(url).on('error', () => {})
        await until(() => dumped)
        outgoing.destroy()
        await until(() => /the client left.*abandoned/s.test(printed()))
      }),
    )
  })

  test(`${name}: a stream that fails after a dump shows its error`, () => {
    async function* failing() {
      yield 'a'
      throw new Error('the disk is gone')
    }
    const app = make((_req, res) => {
      dump(1)
      pipeline(Readable.from(failing()), res, () => {})
    })
    return serving(app, async (server) => {
      const reply = await server.request('/', json)
      assert.equal(reply.status, 500)
      assert.equal(reply.json().error.message, 'the disk is gone')
    })
  })

  test(`${name}: 500 requests at once each get their own dumps`, () => {
    const app = make((req, res) => {
      let body = ''
      dump(req.url)
      req.on('data', (chunk) => (body += chunk))
      req.on('end', () => setTimeout(() => res.end(dump(body)), body % 17))
    })
    return serving(app, (server) =>
      Promise.all(
        Array.from({ length: 500 }, async (_, n) => {
          const reply = await server.json(`/${n}`, {
            method: 'POST',
            body: `${n}`,
            headers: { 'content-type': 'a/b' },
          })
          assert.deepEqual(values(reply), [`/${n}`, `${n}`])
        }),
      ),
    )
  })

  test(`${name}: a request with no dump is byte for byte what it was`, async () => {
    const handler = (req, res) => {
      res.sendDate = false
      if (req.url === '/chunks') res.writeHead(201, 'Made', { 'X-Case': 'kept' }).write('a')
      res.end('b')
    }
    const exchanges = (options) =>
      serving(make(handler, options), async (server) => {
        const replies = [await server.request('/'), await server.request('/chunks')]
        return replies.map(({ status, rawHeaders, text }) => ({ status, rawHeaders, text }))
      })
    assert.deepEqual(await exchanges({}), await exchanges(null))
  })

  test(`${name}: a request with no dump still streams`, () => {
    let finish
    const app = make((_req, res) => {
      res.write('first')
      finish = () => res.end('last')
    })
    return serving(app, async ({ url }) => {
      const [response] = await once(http.get(url), 'response')
      assert.equal(String((await once(response, 'data'))[0]), 'first')
      finish()
      assert.equal(String((await once(response, 'data'))[0]), 'last')
    })
  })
}

test('a HEAD request has its dumps printed', async () => {
  const app = adapters['node:http']((_req, res) => res.end(dump('headless')))
  const printed = await stderrOf(() => serving(app, (server) => server.request('/', { method: 'HEAD' })))
  assert.match(printed, /HEAD.*headless/s)
})

test('an error is shown with what it wraps, in every form', () => {
  const app = adapters['node:http'](() => {
    dump(1)
    const refused = new Error('refused <here>')
    refused.cause = new AggregateError([refused, new RangeError('timed out', { cause: 'no route' })])
    throw new TypeError('fetch failed', { cause: refused })
  })
  return stderrOf(() =>
    serving(app, async (server) => {
      const textAs = async (accept) => (await server.request('/', { headers: { accept } })).text
      const html = await textAs('text/html')
      assert.ok(!html.includes('<here>'))
      for (const text of [html, await textAs('text/plain'), (await server.json('/')).error.stack]) {
        assert.equal(text.match(/Caused by /g).length, 4)
        assert.match(text, /fetch failed.*refused.*AggregateError.*RangeError.*no route/s)
      }
    }),
  )
})

test('dumps beyond maxDumps are counted and never read', () => {
  const app = adapters['node:http'](
    (_req, res) => {
      for (let n = 0; n < 100_000; n++) dump(n)
      res.end()
    },
    { dump: { maxDumps: 3 } },
  )
  return serving(app, async (server) => {
    assert.deepEqual(values(await server.json('/')), [0, 1, 2])
    assert.match((await server.request('/')).text, /99997 more dumps not shown \(maxDumps\)/)
  })
})

test("a request's dumps together stop at ten times maxValues", () => {
  const row = Array.from({ length: 99 }, (_, n) => n)
  const app = adapters['node:http'](
    (_req, res) => {
      for (let n = 0; n < 50; n++) dump(row)
      res.end()
    },
    { dump: { maxValues: 100 } },
  )
  return serving(app, async (server) => {
    assert.equal((await server.json('/')).dumps.length, 10)
    assert.match((await server.request('/')).text, /40 more dumps not shown \(maxValues\)/)
    const page = await server.request('/', { headers: { accept: 'text/html' } })
    assert.match(page.text, /40 more dumps not shown\. The <code>maxValues</)
  })
})

test('the terminal is told once which limit stopped the dumps of a finished request', async () => {
  for (const [limit, value] of Object.entries({ maxDumps: 2, maxValues: 1 })) {
    const handler = (_req, res) => {
      res.end()
      for (let n = 0; n < 50; n++) dump(n)
    }
    const app = adapters['node:http'](handler, { dump: { [limit]: value } })
    const printed = await stderrOf(() => serving(app, (server) => server.request('/')))
    assert.deepEqual(printed.match(/max\w+/g), [limit])
  }
})

test.run()
