import assert from 'node:assert/strict'
import { join } from 'node:path'
import { dumpdie } from 'dumpdie/http'
import { project, run } from '../../../support/project.mjs'
import { suite } from '../../../support/suite.mjs'
import { inspecting } from './inspecting.mjs'

const test = suite('the recorder under strain')

/** Runs `script` beside a recorded server that has `handler`, and gives its output and its store. */
async function runApp(handler, script) {
  const folder = project({
    'app.mjs': `
      import { once } from 'node:events'
      import http from 'node:http'
      import net from 'node:net'
      import { Readable } from 'node:stream'
      import { pipeline } from 'node:stream/promises'
      import { profile, recordQuery } from 'dumpdie'
      import { dumpdie } from 'dumpdie/http'
      const server = http.createServer(dumpdie(${handler}, { inspector: { store: 'data.db' } }))
      await once(server.listen(0, '127.0.0.1'), 'listening')
      const { port } = server.address()
      const url = 'http://127.0.0.1:' + port
      const ask = async (path) => (await once(http.get(url + path, { agent: false }), 'response'))[0].toArray()
      ${script}`,
  })
  const result = await run(['--expose-gc', 'app.mjs'], { cwd: folder })
  const reader = dumpdie(() => {}, { inspector: { store: join(folder, 'data.db') } })
  return { ...result, recordsOf: (path) => inspecting(reader, (server) => server.recordsOf(path)) }
}

test('the request that crashes the process is stored, with those before it', async () => {
  const { code, recordsOf } = await runApp(
    `(req, res) => req.url === '/ok' ? res.end('fine') : setImmediate(() => { recordQuery({ sql: 'select 1' }); throw new Error('crash') })`,
    `await ask('/ok'); await ask('/crash')`,
  )
  assert.equal(code, 1)
  assert.equal((await recordsOf('/ok'))[0].response.body, 'fine')
  const [crashed] = await recordsOf('/crash')
  assert.deepEqual([crashed.aborted, crashed.queries[0].sql], [true, 'select 1'])
})

test('a request is stored when the process exits as it ends', async () => {
  const { code, recordsOf } = await runApp(
    `(req, res) => { res.end('bye'); process.exit(3) }`,
    `await ask('/')`,
  )
  const [record] = await recordsOf('/')
  assert.deepEqual([code, record.response.body, record.aborted], [3, 'bye', false])
})

test('a gigabyte passes each way in bounded memory, and the process ends by itself', async () => {
  const { code, stdout, stderr, recordsOf } = await runApp(
    '(req, res) => pipeline(req, res)',
    `const chunk = Buffer.alloc(2 ** 20, 'x')
     const outgoing = http.request(url, { method: 'POST', agent: false, headers: { 'content-type': 'text/plain' } })
     pipeline(Readable.from(Array(1024).fill(chunk)), outgoing)
     const [response] = await once(outgoing, 'response')
     await once(response.resume(), 'end')
     console.log(process.resourceUsage().maxRSS / 1024)
     server.close()`,
  )
  assert.equal(code, 0, stderr)
  assert.ok(Number(stdout) < 400, `${stdout} MB`)
  const [{ request, response }] = await recordsOf('/')
  for (const { body, bodyInfo } of [request, response]) {
    assert.deepEqual([body.length, bodyInfo], [65_536, { kind: 'text', size: 2 ** 30, cut: true }])
  }
})

test('100,000 queries in one request are counted, and the first are kept', async () => {
  const { recordsOf } = await runApp(
    `(req, res) => { for (let id = 0; id < 100_000; id++) recordQuery({ sql: 'select $1', params: [id] }); res.end() }`,
    `await ask('/'); server.close()`,
  )
  const [{ queryCount, queries, omitted }] = await recordsOf('/')
  assert.deepEqual([queryCount, queries.length, omitted.queries], [100_000, 1000, 99_000])
})

test('the heap stays flat over requests that all differ', async () => {
  const { stdout, stderr } = await runApp(
    `(req, res) => profile(req.url, () => res.setHeader('content-type', 'application/json; v=' + req.url).end(JSON.stringify({ [req.url]: 1 })))`,
    `let sent = 0
     async function heapAfter(batches) {
       for (let batch = 0; batch < batches; batch++) {
         const lines = Array.from({ length: 200 }, () => \`GET /\${sent++} HTTP/1.1\\r\\nHost: localhost\\r\\nCookie: a=\${sent}\\r\\n\\r\\n\`)
         await once(net.connect(port, '127.0.0.1').end(lines.join('')).resume(), 'close')
       }
       await ask('/_dumpdie/api/health')
       gc()
       return process.memoryUsage().heapUsed
     }
     const before = await heapAfter(20)
     console.log(((await heapAfter(60)) - before) / 12_000)
     server.close()`,
  )
  assert.ok(Number.parseFloat(stdout) < 100, `${stdout} bytes a request ${stderr}`)
})

test.run()
