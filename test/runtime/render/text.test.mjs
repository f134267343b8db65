import assert from 'node:assert/strict'
import { terminalText } from '../../../dist/runtime/render/terminal-text.js'
import { renderText } from '../../../dist/runtime/render/text.js'
import { suite } from '../../support/suite.mjs'
import { dumpOf, lines, textOf } from '../dump/reading.mjs'

const test = suite('text replies')
const dumps = [dumpOf({ id: 1, tags: ['a'] }, {}, { name: 'user', file: 'src/a.ts', line: 42 }), dumpOf(2)]

test('a report has its dumps, its error and what became of the request', () => {
  const report = {
    ...{ dumps, dropped: 3, died: false, response: { status: 302, location: '/home' } },
    error: {
      name: 'TypeError',
      message: 'bad',
      stack: 'TypeError: bad\n    at go (src/a.ts:43:1)',
      frames: [],
    },
  }
  assert.equal(
    renderText(report, { color: false }),
    lines(
      ...['user  src/a.ts:42', '{', '  id: 1', '  tags: Array(1) ["a"]', '}', '', '2', ''],
      ...['TypeError: bad', '    at go (src/a.ts:43:1)', ''],
      ...['3 more dumps not shown (maxDumps).', 'The app would have sent 302, to /home.', ''],
    ),
  )
})

test('dd says what it stopped', () => {
  const report = { dumps: [], dropped: 0, died: true, request: { method: 'GET', url: '/a' } }
  assert.equal(renderText(report, { color: false }), 'dd() stopped GET /a.\n')
})

test('colour marks each type', () => {
  const text = renderText({ dumps: [dumpOf({ a: 'b', n: 1 })], dropped: 0, died: false }, { color: true })
  assert.equal(text, '{ a: \x1b[32m"b"\x1b[0m, n: \x1b[33m1\x1b[0m }\n')
})

test('long text keeps its lines, and short items share theirs', () => {
  const line = 'x'.repeat(50)
  assert.equal(
    textOf({ a: `${line}\n${line}` }),
    lines('{', '  a: """', `    ${line}`, `    ${line}`, '    """', '}'),
  )
  assert.equal(textOf(new Array(100).fill(1)).split('\n').length, 6)
})

test('control characters are made visible', () => {
  assert.equal(terminalText('a\x1b[2J\r\n\x9b\u202e\ud800 é😀'), 'a\\x1b[2J\\r\\n\\x9b\\u202e\\ud800 é😀')
})

test.run()
