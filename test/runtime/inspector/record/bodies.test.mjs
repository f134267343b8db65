import assert from 'node:assert/strict'
import { once } from 'node:events'
import http from 'node:http'
import http2 from 'node:http2'
import zlib from 'node:zlib'
import { dumpdie } from 'dumpdie/http'
import { adapters, until } from '../../../support/adapters.mjs'
import { suite } from '../../../support/suite.mjs'
import { drain, inspecting, MASK, multipart, post, readAll, recordOf, withInspector } from './inspecting.mjs'

const test = suite('recorded bodies')
const sent = async (request, inspector) => (await recordOf(drain, { ...request, inspector })).request
const compressors = {
  gzip: zlib.gzipSync,
  deflate: zlib.deflateSync,
  br: (data) => zlib.brotliCompressSync(data, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 2 } }),
}

for (const [encoding, compress] of Object.entries(compressors)) {
  const compressed = (data) => post('application/json', compress(data), { 'content-encoding': encoding })

  test(`${encoding} is decompressed and masked`, async () => {
    assert.equal((await sent(compressed('{"secret":"s","a":1}'))).body, `{"secret":"${MASK}","a":1}`)
  })

  test(`${encoding} that inflates hugely gives its start`, async () => {
    const request = compressed(Buffer.alloc(50_000_000, '7'))
    const { body, bodyInfo } = await sent(request, { maxRequestBody: 1000 })
    assert.equal(body, '7'.repeat(1000))
    assert.deepEqual(bodyInfo, { kind: 'json', size: request.body.length, cut: true })
  })

  test(`${encoding} that is cut gives its start`, async () => {
    const text = Array.from({ length: 30_000 }, (_, index) => (index * 7919) % 100_003).join()
    const { body, bodyInfo } = await sent(compressed(text), { maxRequestBody: 50 })
    assert.deepEqual([body, bodyInfo.cut], [text.slice(0, 50), true])
  })
}

test('what cannot be decompressed is binary, with the reason', async () => {
  for (const encoding of ['gzip', 'constructor']) {
    const { body, bodyInfo } = await sent(post('text/plain', 'password=x', { 'content-encoding': encoding }))
    assert.deepEqual(
      [body, bodyInfo.kind, bodyInfo.note],
      [null, 'binary', `It could not be decoded as ${encoding}.`],
    )
  }
})

const texts = {
  'a declared charset': ['text/plain; charset=ISO-8859-1', Buffer.from('café', 'latin1'), 'café'],
  'a charset of several bytes': ['text/plain; charset="shift_jis"', Buffer.from('93fa967b', 'hex'), '日本'],
  'an unknown charset': ['text/plain; charset=nonsense', 'café', 'café'],
  'a UTF-8 mark': ['application/json', '\ufeff{"a":1}', '{"a":1}'],
  'a UTF-16 mark': ['application/json', Buffer.from('\ufeff{"pwd":"é"}', 'utf16le'), `{"pwd":"${MASK}"}`],
  'a big-endian mark': ['text/plain', Buffer.from('\ufeffhé', 'utf16le').swap16(), 'hé'],
  'NUL and invalid UTF-8': ['text/plain', Buffer.of(97, 0, 255, 98, 0xc3), 'a\0\ufffdb\ufffd'],
  'text of an unknown type': ['application/x-thing', 'plain', 'plain'],
  'JSON sent as a form': ['application/x-www-form-urlencoded', '{"pwd":"a&b=c"}', `{"pwd":"${MASK}"}`],
}
for (const [name, [type, body, expected]] of Object.entries(texts)) {
  test(`reads ${name}`, async () => assert.equal((await sent(post(type, body))).body, expected))
}

test('binary data is only measured', async () => {
  for (const type of ['image/png', 'application/octet-stream']) {
    const { body, bodyInfo } = await sent(post(type, Buffer.of(137, 80, 0, 1)))
    assert.deepEqual([body, bodyInfo], [null, { kind: 'binary', size: 4 }])
  }
})

test('a form has its fields', async () => {
  const { bodyInfo } = await sent(post('application/x-www-form-urlencoded', 'a=1+2&token=x&b=%00%ff'))
  assert.deepEqual(bodyInfo.parts, [
    { name: 'a', value: '1 2' },
    { name: 'token', value: MASK },
    { name: 'b', value: '\0\ufffd' },
  ])
})

test('a multipart body reads as a line for each field and file name', async () => {
  const request = await multipart(
    ['title', 'Hi'],
    ['password', 'hunter2'],
    ['photo', new File(['x'], 'me.png')],
  )
  assert.equal((await sent(request)).body, 'title: Hi\npassword: ********\nphoto: [file] me.png')
})

test('a multipart body is cut in its fields, and a compressed one is read', async () => {
  const request = await multipart(['a', 'x'.repeat(500)], ['b', 'y'])
  const cut = (await sent(request, { maxRequestBody: 100 })).bodyInfo
  assert.equal(cut.cut, true)
  assert.match(cut.parts[0].value, /^x{30,99}$/)
  const zipped = post(request.headers['content-type'], zlib.gzipSync(request.body), {
    'content-encoding': 'gzip',
  })
  assert.deepEqual((await sent(zipped)).bodyInfo.parts[1], { name: 'b', value: 'y' })
  assert.equal((await sent(post('multipart/form-data', request.body))).body, null)
})

test('a response is cut between characters, and a limit of 0 keeps none', async () => {
  const answer = (_req, res) => res.end('é'.repeat(100))
  const cut = (await recordOf(answer, { inspector: { maxResponseBody: 5 } })).response
  assert.deepEqual([cut.body, cut.bodyInfo], ['éé', { kind: 'text', size: 200, cut: true }])
  const none = (await recordOf(answer, { inspector: { maxResponseBody: 0 } })).response
  assert.deepEqual([none.body, none.bodyInfo.kind, none.bodyInfo.size], [null, 'withheld', 200])
})

test('chunks are read in their encoding, and a reused buffer as it was', async () => {
  const { reply, response } = await recordOf((_req, res) => {
    const buffer = Buffer.from('two ')
    res.write('b25lIA==', 'base64')
    res.write(buffer, () => {
      res.write(buffer.fill('3'))
      res.end(new TextEncoder().encode('!'), () => {})
    })
  })
  assert.deepEqual([reply.text, response.body], ['one two 3333!', 'one two 3333!'])
})

test('an `end` that throws does not hide the next', async () => {
  const { response } = await recordOf((_req, res) => {
    assert.throws(() => res.end(42), { code: 'ERR_INVALID_ARG_TYPE' })
    res.end('second')
  })
  assert.equal(response.body, 'second')
})

test('a HEAD response has no body', async () => {
  const { response } = await recordOf((_req, res) => res.end('unsent'), { method: 'HEAD' })
  assert.deepEqual([response.body, response.bodyInfo.kind], [null, 'empty'])
})

test('odd bytes and names in the URL and the headers are kept as text', async () => {
  const headers = { host: 'a/b@c', 'x-bytes': '\xff\xfe', constructor: 'c' }
  const record = await recordOf(drain, { path: '/%00%ff?__proto__=1&constructor=%00&%zz', headers })
  assert.equal(JSON.stringify(record.query), '{"__proto__":"1","constructor":"\\u0000","%zz":""}')
  assert.match(record.url, /^http:\/\/127\.0\.0\.1:\d+\/%00%ff\?/)
  assert.deepEqual([record.request.headers['x-bytes'], record.request.headers.constructor], ['\xff\xfe', 'c'])
})

test('a client that leaves during a long `end` is an abort', () =>
  inspecting(
    adapters['node:http']((_req, res) => res.end(Buffer.alloc(50_000_000)), withInspector()),
    async (server) => {
      const closed = once(server.server, 'request').then(([, res]) => once(res, 'close'))
      const [response] = await once(http.get(`${server.url}/long`, { agent: false }), 'response')
      response.destroy()
      await closed
      await until(async () => (await server.recordsOf('/long')).length)
      assert.equal((await server.recordsOf('/long'))[0].aborted, true)
    },
  ))

test('HTTP/2 is recorded', async () => {
  const echo = async (req, res) => res.end(await readAll(req))
  const server = http2.createServer(dumpdie(echo, withInspector()))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const client = http2.connect(`http://127.0.0.1:${server.address().port}`)
  try {
    const stream = client.request({ ':method': 'POST', ':path': '/two?token=abc' }).end('hello')
    const [headers] = await once(stream, 'response')
    await readAll(stream)
    const record = JSON.parse(
      await readAll(client.request({ ':path': `/_dumpdie/api/requests/${headers['x-dumpdie-id']}` })),
    )
    assert.deepEqual([record.request.body, record.response.body, record.aborted], ['hello', 'hello', false])
    assert.equal(record.request.headers[':path'], `/two?token=${MASK}`)
  } finally {
    client.destroy()
    server.close()
  }
})

test.run()
