import assert from 'node:assert/strict'
import { once } from 'node:events'
import http from 'node:http'
import net from 'node:net'
import { Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { dd } from 'dumpdie'
import forExpress from 'dumpdie/express'
import forFastify from 'dumpdie/fastify'
import forHttp from 'dumpdie/http'
import express5 from 'express'
import express4 from 'express-4'
import fastify from 'fastify'
import known from '../../../fixtures/profiler/programs.cjs'
import { listen } from '../../support/server.mjs'
import { suite } from '../../support/suite.mjs'
import { row } from './support.mjs'

const seen = []
const endless = () =>
  new Readable({
    read() {
      setTimeout(() => this.push('more'), 20).unref()
    },
  })

/** Each gives a string or a stream. */
const routes = {
  '/work': () => `made ${known.thirty()}`,
  '/long': () => `made ${known.thirty(250)}`,
  '/hang': () => known.programs.hangs(),
  '/endless': endless,
  '/stream': () =>
    Readable.from(
      (async function* () {
        for (let part = 0; part < 3; part++) yield `${await sleep(5)}${known.thirty()}`
      })(),
    ),
  async '/fail'() {
    known.thirty()
    throw Object.assign(new Error('no <stock>'), { stack: '' })
  },
  '/die': () => dd(known.thirty() > 0),
}

async function respond(url, query) {
  seen.push({ url, query: { ...query } })
  return routes[url.split('?')[0]]()
}

const send = (res, body) => (typeof body === 'string' ? res.end(body) : body.pipe(res))

const withExpress = (express) => (options) =>
  express()
    .set('env', 'test')
    .use(forExpress(options))
    .use((req, res, next) => respond(req.originalUrl, req.query).then((body) => send(res, body), next))

const apps = {
  'Express 5': withExpress(express5),
  'Express 4': withExpress(express4),
  Fastify: (options) =>
    fastify()
      .register(forFastify, options)
      .all('/*', (request) => respond(request.url, request.query)),
  'node:http': (options) =>
    forHttp(async (req, res) => {
      const query = Object.fromEntries(new URL(req.url, 'http://localhost').searchParams)
      send(res, await respond(req.url, query))
    }, options),
}

async function serving(app, body) {
  const server = await listen(app)
  seen.length = 0
  try {
    await body(server)
  } finally {
    await server.close()
  }
}

const ALL = 'profile=time&fraction=1'

for (const [name, create] of Object.entries(apps)) {
  const test = suite(`?profile with ${name}`)
  const served = (label, body, options) =>
    test(label, () => serving(create({ profiler: true, ...options }), body))

  served('answers with a PDF, and with a table by Accept', async ({ request, json }) => {
    const pdf = await request('/work?profile')
    assert.deepEqual(
      [pdf.status, pdf.headers['content-type'], pdf.text.slice(0, 5)],
      [200, 'application/pdf', '%PDF-'],
    )
    assert.equal(pdf.headers['cache-control'], 'no-store')
    assert.equal(row(await json(`/work?${ALL}`), 'thirty').calls, 1)
    assert.match(
      (await request(`/work?${ALL}`)).text,
      /calls +primitive +own ms[\s\S]+ thirty +fixtures\/profiler\/programs.cjs:\d+/,
    )
    assert.match(
      (await request(`/work?${ALL}`, { headers: { accept: 'text/html' } })).text,
      /<th scope="row">thirty</,
    )
  })

  served('hides our parameters from the app, but only beside ours', async ({ request }) => {
    await request('/work?a=1&profile=time&pattern=x&fraction=1&max_calls=3&clock=cpu&backend=sample&b=%20')
    assert.deepEqual(seen.pop(), { url: '/work?a=1&b=%20', query: { a: '1', b: ' ' } })
    assert.match((await request('/work?pattern=(&fraction=9&my_profile=1&x=profile')).text, /^made/)
    assert.deepEqual(seen.pop().query, { pattern: '(', fraction: '9', my_profile: '1', x: 'profile' })
  })

  served('takes any method', async ({ request, json }) => {
    for (const method of ['POST', 'PUT', 'DELETE']) {
      const options =
        method === 'DELETE' ? {} : { body: '{}', headers: { 'content-type': 'application/json' } }
      assert.equal((await json(`/work?${ALL}`, { method, ...options })).title, `${method} /work`)
    }
    const head = await request(`/work?${ALL}`, { method: 'HEAD' })
    assert.deepEqual([head.status, head.text], [200, ''])
  })

  served('profiles a streamed, a failing and a stopped handler', async ({ json }) => {
    assert.equal(row(await json(`/stream?${ALL}`), 'thirty').calls, 3)
    for (const [path, note] of [
      ['/fail', /failed with Error: no <stock>/],
      ['/die', /dd\(\) stopped/],
    ]) {
      const table = await json(`${path}?${ALL}`)
      assert.equal(row(table, 'thirty').calls, 1)
      assert.match(table.outcome, note)
    }
  })

  served(
    'cuts off a handler that never ends, and shows where it waits',
    async ({ json }) => {
      const table = await json(`/hang?${ALL}&clock=wall`)
      assert.match(table.outcome, /Cut off at the limit of 500 ms/)
      assert.ok(row(table, 'hangs').selfMs > 200)
      assert.match((await json(`/endless?${ALL}`)).outcome, /Cut off/)
    },
    { profiler: { timeout: 500 } },
  )

  served('treats an unauthorised ?profile as an ordinary request', async ({ request }) => {
    const { text } = await request('/work?profile=nonsense&fraction=9', {
      headers: { 'x-forwarded-for': '10.0.0.1' },
    })
    assert.match(text, /^made/)
    assert.deepEqual(seen, [
      { url: '/work?profile=nonsense&fraction=9', query: { profile: 'nonsense', fraction: '9' } },
    ])
  })

  test.run()
}

const test = suite('?profile')
const served = (label, body, options) =>
  test(label, () => serving(apps['Express 5']({ profiler: true, ...options }), body))

served('gives each view its type', async ({ request }) => {
  const views = {
    svg: ['image/svg+xml', />thirty<\/text>/],
    flame: ['text/html', /"name":"thirty"/],
    cpuprofile: ['application/json', /"functionName":"thirty"/],
  }
  for (const [view, [type, content]] of Object.entries(views)) {
    const { headers, text } = await request(`/long?profile=${view}`)
    assert.equal(headers['content-type'].split(';')[0], type)
    assert.match(text, content)
    if (view === 'cpuprofile')
      assert.equal(headers['content-disposition'], 'attachment; filename="GET_long.cpuprofile"')
  }
})

served('names a bad value in a 400, before the handler runs', async ({ request }) => {
  const bad = {
    profile: ['cumulativ', 'constructor', '%1b[2J'],
    pattern: ['(', 'a'.repeat(501)],
    fraction: ['0', '1.1', '-1', 'NaN', ''],
    max_calls: ['0', '1.5', 'ten'],
    clock: ['gpu'],
    backend: ['yappi'],
    count_calls: ['maybe'],
  }
  for (const [name, values] of Object.entries(bad)) {
    for (const value of values) {
      const { status, text } = await request(`/work?${name}=${value}&profile=time`)
      assert.equal(status, 400, `${name}=${value}`)
      assert.ok(text.startsWith(`dumpdie: "${name}" must be`) && !text.includes('\x1b'), text)
    }
  }
  assert.match((await request('/work?profile=cumulativ')).text, /Did you mean "cumulative"/)
  assert.deepEqual(seen, [])
})

served('says how to turn on the trace back end', async ({ request }) => {
  const { status, text } = await request('/work?profile=time&backend=trace')
  assert.equal(status, 400)
  assert.match(text, /DUMPDIE_TRACE=1/)
  assert.deepEqual(seen, [])
})

served('stops a pattern that backtracks for ever', async ({ request }) => {
  const pattern = encodeURIComponent('^(((.*)*)*.*.*.*.*.*.*)*!$')
  const { status, text } = await request(`/work?profile=time&pattern=${pattern}`)
  assert.equal(status, 400)
  assert.match(text, /"pattern" backtracks too much/)
})

served(
  'takes other names for its parameters, in the help too',
  async ({ request, json }) => {
    const { text } = await request('/work?_p=help')
    assert.match(text, /\?_p=flame[\s\S]+stdname[\s\S]+&_only=REGEXP[\s\S]+&_top=30[\s\S]+30000 ms/)
    assert.match((await request('/work?profile')).text, /^made/)
    const { rows } = await json('/work?_p=name&_only=^(thirty|spin)$&_top=1&pattern=mine')
    assert.deepEqual(
      rows.map(({ name }) => name),
      ['spin'],
    )
    assert.deepEqual(
      seen.map(({ url }) => url),
      ['/work?profile', '/work?pattern=mine'],
    )
  },
  { profiler: { params: { profile: '_p', pattern: '_only', maxCalls: '_top' } } },
)

test('refuses unusable options at start-up', () => {
  assert.throws(
    () => forExpress({ profiler: { params: { clock: 'pattern' } } }),
    /two parameters the name "pattern"/,
  )
  assert.throws(() => forExpress({ profiler: { params: { profile: 'a b' } } }), /profiler\.params\.profile/)
  assert.throws(() => forExpress({ profiler: { timeot: 1 } }), /Did you mean "profiler\.timeout"/)
})

served(
  'asks an async `authorize`',
  async ({ request }) => {
    assert.match((await request('/work?profile=time')).text, /^made/)
    assert.match((await request('/work?profile=time', { headers: { 'x-admin': '1' } })).text, /own ms/)
  },
  { authorize: async (req) => req.headers['x-admin'] === '1' },
)

for (const [label, profiler, own, dependency] of [
  ['by default', {}, /^fixtures\/profiler\/programs\.cjs$/, /^router\/index\.js$/],
  ['by patterns', { pathPatterns: [/^.*\/profiler\//g] }, /^programs\.cjs$/, /^\/.+\/router\/index\.js$/],
  ['by a function', { shortenPath: (path) => `~${path.slice(-8)}` }, /^~rams\.cjs$/, /^~index\.js$/],
]) {
  served(
    `shortens paths ${label}`,
    async ({ json }) => {
      const table = await json(`/work?${ALL}`)
      assert.match(row(table, 'thirty').file, own)
      assert.match(row(table, 'trimPrefix').file, dependency)
    },
    { profiler },
  )
}

served('leaves nothing behind when the client goes', async ({ url, json }) => {
  const patched = () => 'get' in Object.getOwnPropertyDescriptor(net.Socket.prototype, '_write')
  const outgoing = http.get(`${url}/hang?profile`, { agent: false })
  while (!seen.length) await sleep(10)
  assert.equal(patched(), true)
  await once(outgoing.destroy(), 'error')
  while (patched()) await sleep(10)
  assert.equal(row(await json(`/work?${ALL}`), 'thirty').calls, 1)
})

test.run()
