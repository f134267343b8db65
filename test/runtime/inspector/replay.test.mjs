import assert from 'node:assert/strict'
import fs from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { adapters } from '../../support/adapters.mjs'
import { needs } from '../../support/needs.mjs'
import { project, run } from '../../support/project.mjs'
import { suite } from '../../support/suite.mjs'
import { inspecting, MASK, multipart, post, readAll, withInspector } from './record/inspecting.mjs'

const test = suite('replay', { skip: needs.command('curl') })
const NASTY = `it's "quoted" $(touch made) \`touch made\` \${HOME} \\n * %s ! é😀`
const utf8Header = (text) => Buffer.from(text).toString('latin1')

/** Sends a request, then runs its curl command and its test. Gives what the server got each time. */
async function replay(path, request, inspector) {
  const received = []
  async function handler(req, res) {
    const { connection: _, ...headers } = req.headers
    received.push({ method: req.method, url: req.url, headers, body: await readAll(req) })
    res.writeHead(201).end()
  }
  const app = adapters['node:http'](handler, withInspector(inspector))
  return inspecting(app, async (server) => {
    const { curl, testSnippet } = await server.recorded('', { ...request, path })
    const cwd = project({ 'replay.sh': curl, 'replay.mjs': testSnippet })
    const env = { no_proxy: '*', CURL_HOME: cwd }
    for (const result of [
      await run(['replay.sh'], { command: 'sh', cwd, env }),
      await run(['replay.mjs'], { cwd }),
    ]) {
      assert.equal(result.code, 0, result.stderr + result.stdout)
    }
    assert.equal(fs.existsSync(join(cwd, 'made')), false)
    assert.equal(received.length, 3)
    return { curl, testSnippet, original: received[0], replays: received.slice(1) }
  })
}

const same = {
  'a bare GET': ['/'],
  HEAD: ['/', { method: 'HEAD' }],
  'quotes, newlines and $()': [
    `/a'b"c/$(id)?q=$(id)&r='"`,
    post('text/plain', `${NASTY}\nsecond line\n\n`, { 'x-nasty': utf8Header(NASTY), 'x-empty': '' }),
  ],
  'globs and dot segments': [
    '/a/../{b,c}/[1-3]/*?x[]=1',
    { method: 'DELETE', headers: { 'accept-encoding': 'gzip' } },
  ],
  'a leading @ and no content type': ['/', { method: 'PUT', body: '@replay.sh' }],
  'control characters and NUL': ['/?', post('text/plain', '-a\r\n\t\0\x1b[2J1\u202e%d\\0\n')],
  'a fragment, and bytes that are not UTF-8': ['/a#x', { headers: { 'x-latin': 'caf\xe9' } }],
  'a GET with a body': ['/', { headers: { 'content-length': 2 }, body: '{}' }],
  'a body longer than an argument': [
    '/',
    post('text/plain', "x'".repeat(100_000)),
    { maxRequestBody: 300_000 },
  ],
}
for (const [name, [path, request, inspector]] of Object.entries(same)) {
  test(`the server receives the same request: ${name}`, async () => {
    // With a Buffer, Node writes the head as bytes and not as UTF-8.
    const body = request?.body && Buffer.from(request.body)
    const { curl, original, replays } = await replay(path, { ...request, body }, inspector)
    assert.deepEqual(replays, [original, original])
    assert.doesNotMatch(curl, /^#|(?!\n)\p{Cc}/mu)
  })
}

test('the server receives the same request: multipart fields', async () => {
  const { original, replays } = await replay('/', await multipart(['a', NASTY], ['b', '@file']))
  assert.deepEqual(replays, [original, original])
})

const different = {
  masked: [
    post('application/json', '{"password":"x"}', { authorization: 'Bearer x' }),
    /Masked.*the authorization header, the body/,
    `{"password":"${MASK}"}`,
  ],
  cut: [post('text/plain', 'x'.repeat(300)), /body was cut/, 'x'.repeat(200)],
  binary: [post('image/png', Buffer.of(0, 1)), /2 bytes of binary data.*None is sent/, ''],
  compressed: [post('text/plain', gzipSync('hi'), { 'content-encoding': 'gzip' }), /sent plain/, 'hi'],
  'in another charset': [post('text/plain; charset=latin1', Buffer.of(0xe9)), /Decoded from latin1/, 'é'],
}
for (const [name, [request, note, body]] of Object.entries(different)) {
  test(`both say that a part was ${name}`, async () => {
    const { curl, testSnippet, replays } = await replay('/', request, { maxRequestBody: 200 })
    for (const code of [curl, testSnippet]) assert.match(code, note)
    for (const got of replays) {
      assert.deepEqual([String(got.body), got.headers['content-encoding']], [body, undefined])
      assert.doesNotMatch(got.headers['content-type'], /latin1/)
    }
  })
}

test("a file is sent empty, and never read from the developer's disk", async () => {
  const { curl, replays } = await replay(
    '/',
    await multipart(['$(touch made)', new Blob(['12345']), 'replay.sh']),
  )
  assert.match(curl, /# The file in the field __touch made_ .* sent empty. It had 5 bytes/)
  for (const { headers, body } of replays) {
    const file = (await new Response(body, { headers }).formData()).get('$(touch made)')
    assert.deepEqual([file.name, file.size], ['replay.sh', 0])
  }
})

test.run()
