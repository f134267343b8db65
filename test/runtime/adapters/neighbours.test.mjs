// With everything switched on, beside each common neighbour in either order: the app, dumps, records and
// profiles all stay right.
import assert from 'node:assert/strict'
import compress from '@fastify/compress'
import multipart from '@fastify/multipart'
import compression from 'compression'
import cors from 'cors'
import { dump } from 'dumpdie'
import forExpress from 'dumpdie/express'
import forFastify from 'dumpdie/fastify'
import session from 'express-session'
import fastify from 'fastify'
import helmet from 'helmet'
import multer from 'multer'
import supertest from 'supertest'
import { expresses, serving } from '../../support/adapters.mjs'
import { project, startServer } from '../../support/project.mjs'
import { suite } from '../../support/suite.mjs'

const test = suite('beside other packages')
const options = { inspector: { store: ':memory:' }, profiler: { countCalls: false } }
const answer = { text: 'long '.repeat(1000) }
const inOrder = (order, neighbour, ours) => (order === 'before' ? [neighbour, ours] : [ours, neighbour])

async function exercise({ url }) {
  const post = (path) => {
    const body = new FormData()
    body.set('title', 'Tea')
    body.set('file', new Blob(['leaves']), 'a.txt')
    return fetch(url + path, { method: 'POST', body, headers: { accept: 'application/json' } })
  }
  const plain = await post('/items/1')
  assert.deepEqual(await plain.json(), answer)
  const record = await (
    await fetch(`${url}/_dumpdie/api/requests/${plain.headers.get('x-dumpdie-id')}`)
  ).json()
  assert.deepEqual(
    [record.route, record.status, JSON.parse(record.response.body)],
    ['/items/:id', 200, answer],
  )
  assert.ok(record.request.bodyInfo.parts.some(({ name, value }) => name === 'title' && value === 'Tea'))
  assert.equal((await (await post('/items/dump')).json()).dumps[0].value, 'dump')
  // By file, since V8 may have inlined `respond` into its caller.
  const { rows } = await (await post('/items/slow?profile=time&fraction=1')).json()
  assert.ok(
    rows.some(({ file }) => /(neighbours\.test\.mjs|^app\.js)$/.test(file)),
    JSON.stringify(rows.slice(0, 5)),
  )
  const page = await fetch(`${url}/_dumpdie`, { headers: { accept: 'text/html' } })
  assert.match(await page.text(), /^<!doctype html>/i)
}

function respond({ params }) {
  if (params.id === 'dump') dump(params.id)
  // Long enough for the sampler's thread to get a turn on a busy machine.
  for (const end = Date.now() + 200; params.id === 'slow' && Date.now() < end; ) structuredClone(answer)
  return answer
}

const middleware = {
  helmet,
  compression,
  cors,
  multer: () => multer().any(),
  'express-session': () => session({ secret: 's', resave: false, saveUninitialized: true }),
}

for (const order of ['before', 'after']) {
  for (const [version, express] of Object.entries(expresses)) {
    for (const [name, make] of Object.entries(middleware)) {
      test(`${version}, ${name} ${order}`, () => {
        const app = express().use(inOrder(order, make(), forExpress(options)))
        return serving(
          app.post('/items/:id', (req, res) => res.json(respond(req))),
          exercise,
        )
      })
    }
  }

  for (const [name, plugin] of Object.entries({ compress, multipart })) {
    test(`Fastify, @fastify/${name} ${order}`, async () => {
      const app = fastify()
      for (const registration of inOrder(order, [plugin], [forFastify, options]))
        await app.register(...registration)
      if (plugin !== multipart) await app.register(multipart)
      app.post('/items/:id', async (request) => {
        await (await request.file()).toBuffer()
        return respond(request)
      })
      await serving(app, exercise)
    })
  }

  test(`Express, OpenTelemetry ${order}`, async () => {
    const [first, second] = inOrder(
      order,
      "const provider = require('peers/opentelemetry.cjs').start([], (batch) => spans.push(...batch))",
      `const ours = require('dumpdie/express')(${JSON.stringify(options)})`,
    )
    const app = `const spans = []
      ${first}
      ${second}
      const answer = ${JSON.stringify(answer)}
      const app = require('express')().use(ours)
      app.post('/items/:id', (req, res) => req.resume().on('end', () => res.json((${respond})(req))))
      app.get('/spans', (req, res) => provider.forceFlush().then(() => res.json(spans.map(({ name }) => name))))
      const server = app.listen(0, '127.0.0.1', () => console.log('http://127.0.0.1:' + server.address().port))`
    const cwd = project({ 'app.js': app }, { express: 'node_modules/express', peers: 'fixtures/peers' })
    const server = await startServer(['app.js'], { cwd })
    try {
      await exercise(server)
      const spans = await (await fetch(`${server.url}/spans`)).json()
      assert.equal(spans.filter((name) => name === 'POST /items/:id').length, 3)
    } finally {
      await server.stop()
    }
  })
}

test('supertest sees a request in the API', async () => {
  const app = expresses['Express 5']().use(forExpress(options), (_req, res) => res.json(answer))
  const { headers } = await supertest(app).get('/tested').expect(200)
  const { body } = await supertest(app).get(`/_dumpdie/api/requests/${headers['x-dumpdie-id']}`).expect(200)
  assert.equal(body.path, '/tested')
})

test.run()
