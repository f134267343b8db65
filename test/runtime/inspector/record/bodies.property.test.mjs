import assert from 'node:assert/strict'
import fc from 'fast-check'
import {
  addChunk,
  declareBody,
  emptyBody,
  keptBytes,
} from '../../../../dist/runtime/inspector/record/captured-body.js'
import { decodeBody } from '../../../../dist/runtime/inspector/record/decode-body.js'
import { property } from '../../../support/property.mjs'
import { suite } from '../../../support/suite.mjs'

const test = suite('captured bodies')
const anyText = fc.string({ unit: 'binary' })
const piece = fc.constantFrom('\r', '\n', '\r\n', '--', '\r\n--edg', 'edge', 'é', '\r\n\r\n', 'x')
const content = fc.string({ unit: piece }).filter((text) => !`\r\n${text}`.includes('\r\n--edge'))

function captured(type, limit, chunks) {
  const body = emptyBody(limit)
  declareBody(body, type, undefined)
  for (const chunk of chunks) addChunk(body, chunk)
  return body
}

const inChunks = (bytes, size) =>
  Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
    bytes.subarray(index * size, (index + 1) * size),
  )

test('any chunks give the start of their bytes, their size and the mark', () =>
  property([fc.array(fc.oneof(anyText, fc.uint8Array())), fc.nat(60)], (chunks, limit) => {
    const whole = Buffer.concat(chunks.map((chunk) => Buffer.from(chunk)))
    const body = captured('text/plain', limit, chunks)
    assert.deepEqual(
      [keptBytes(body), body.size, body.cut],
      [whole.subarray(0, limit), whole.length, whole.length > limit],
    )
  }))

test('multipart parts are the same however the body is split', () =>
  property([fc.array(fc.tuple(content, fc.boolean())), fc.integer({ min: 1, max: 40 })], (parts, size) => {
    const written = parts.map(
      ([text, isFile]) =>
        `--edge\r\nContent-Disposition: form-data; name="n"${isFile ? '; filename="f"' : ''}\r\n\r\n${text}\r\n`,
    )
    const chunks = inChunks(Buffer.from(`${written.join('')}--edge--\r\n`), size)
    const { bodyInfo } = decodeBody(captured('multipart/form-data; boundary=edge', 10_000, chunks))
    const expected = parts.map(([text, isFile]) =>
      isFile ? { name: 'n', filename: 'f', size: Buffer.byteLength(text) } : { name: 'n', value: text },
    )
    assert.deepEqual([bodyInfo.parts, bodyInfo.cut], [expected, undefined])
  }))

test('any bytes of any type decode to well-formed text or to none', () => {
  const types = fc.constantFrom(
    '',
    'text/plain; charset=utf-16',
    'application/json',
    'multipart/mixed; boundary=edge',
  )
  const chunk = fc.oneof(fc.uint8Array(), piece, fc.constant('\r\n--edge'))
  return property([fc.oneof(types, anyText), fc.array(chunk), fc.nat(100)], (type, chunks, limit) => {
    const { body } = decodeBody(captured(type, limit, chunks))
    assert.ok(body === null || (body.isWellFormed() && body.length <= limit))
  })
})

test.run()
