import assert from 'node:assert/strict'
import { resolve } from 'node:path'
import { resolveSettings } from '../../../dist/runtime/options/settings.js'
import { editorLink } from '../../../dist/runtime/render/editor.js'
import { highlightExpression } from '../../../dist/runtime/render/expression.js'
import { pageDefaults } from '../../../dist/runtime/render/options.js'
import { reportError } from '../../../dist/runtime/request/report.js'
import { suite } from '../../support/suite.mjs'
import { dumpOf, pageOf, reportOf } from './pages.mjs'

const test = suite('page markup')

const bodyOf = (report, options) => /<body>(.*)<script>/s.exec(pageOf(report, options).html)[1]
const textOf = (report, options) => bodyOf(report, options).replace(/<[^>]*>/g, '')
const link = (file, options) => editorLink(file, 3, 9, { ...pageDefaults, ...options })

class Account {
  static table = 'accounts'
  #pin = 4711
  owner = 'Ada'
  close(_reason) {
    return this.#pin
  }
}

test('heads a dump with its expression and a link to the editor', () => {
  const body = bodyOf(reportOf(dumpOf({ id: 7 })))
  assert.match(body, /<h2><code>user<\/code><\/h2>/)
  assert.ok(body.includes(`href="vscode://file${resolve('src/routes/users.ts')}:42:7"`))
  assert.match(body, />src\/routes\/users\.ts:42<\/a>/)
})

test('highlights an expression', () => {
  assert.equal(
    highlightExpression('await db.new("<b>", 1.5) // x').replace(
      /<span class="syntax-(\w+)">(.*?)<\/span>/g,
      '$1[$2]',
    ),
    'keyword[await] db.call[new](string[&quot;&lt;b&gt;&quot;], number[1.5]) comment[// x]',
  )
})

test('gives name, type, length and visibility, with methods apart', () => {
  const text = textOf(reportOf(dumpOf(new Account())))
  assert.match(text, /attributes.*owner: Ada string\(3\).*methods.*close: .*_reason/)
  assert.match(text, /private #pin: 4711 number/)
  assert.match(text, /static table: accounts/)
})

test('marks what was cut with how much', () => {
  const value = { list: Array.from({ length: 5000 }, () => 0), text: 'x'.repeat(30), deep: { a: { b: 1 } } }
  const text = textOf(reportOf(dumpOf(value, 'value', { maxItems: 3, maxString: 10, maxDepth: 2 })))
  assert.match(text, /… 4,997 more/)
  assert.match(text, /… 20 more characters string\(30\)/)
  assert.match(text, /a: Object\{1\} … not read: maxDepth/)
})

test('options hide methods, private members and locations', () => {
  const report = reportOf(dumpOf(new Account()))
  const hidden = {
    showMethods: /close/,
    showPrivate: /4711/,
    showLocations: /users\.ts/,
    showToolbar: /data-toolbar/,
  }
  for (const [option, sign] of Object.entries(hidden)) {
    assert.match(bodyOf(report), sign)
    assert.doesNotMatch(bodyOf(report, { [option]: false }), sign)
  }
})

test('spells out a repeated object whose first sight is hidden', () => {
  const shared = { city: 'Turin' }
  class Holder {
    #home = shared
    get home() {
      return this.#home
    }
  }
  const report = reportOf(dumpOf([new Holder(), { one: { two: shared, three: shared } }]))
  assert.equal(textOf(report, { showPrivate: false }).match(/Turin/g).length, 1)
})

test('options set what starts open', () => {
  const opened = (value, options) => bodyOf(reportOf(dumpOf(value)), options).match(/ open>/g)?.length ?? 0
  const nested = { a: { b: { c: [1] } } }
  assert.deepEqual(
    [0, 1, 3, Infinity, 'auto'].map((openDepth) => opened(nested, { openDepth })),
    [0, 1, 3, 4, 2],
  )
  assert.equal(opened(Array.from({ length: 50 }, () => ({ a: 1 }))), 1)
  assert.equal(opened(new Account(), { openMethods: true }), opened(new Account()) + 1)
})

test('says what the app would have sent', () => {
  const said = (parts) => textOf(reportOf(dumpOf(1), parts))
  assert.match(said({ response: { status: 201 } }), /^dump\(\)GET \/users\/7.*would have sent 201 Created/)
  assert.match(said({ response: { status: 302, location: '/login' } }), /302 Found to \/login/)
  assert.match(said({ response: { status: 200, unfinished: true } }), /had not finished/)
  assert.match(said({ died: true }), /^dd\(\).*Stopped by dd\(\)/)
  assert.match(said({ dropped: 1200 }), /1,201 dumps.*1,200 more dumps not shown/)
  const inspector = { url: '/_dumpdie/requests/a', durationMs: 12.4, queryCount: 1 }
  assert.match(bodyOf(reportOf([], { inspector })), /href="\/_dumpdie\/requests\/a".*12 ms · 1 query/)
})

test('links a redirect only to a web address', () => {
  const linked = (location) =>
    /<header>.*<a .*<\/header>/.test(bodyOf(reportOf([], { response: { status: 302, location } })))
  assert.deepEqual(['/next', 'https://example.com/', 'javascript:go()', ' java\tscript:go()'].map(linked), [
    true,
    true,
    false,
    false,
  ])
})

test("shows an error, with the app's frames marked", () => {
  const error = new TypeError('no <b>')
  error.stack = `TypeError: no <b>\n    at pay (${resolve('pay.js')}:3:9)\n    at next (/srv/node_modules/router/index.js:5:1)\n    at emit (node:events:1:1)`
  const body = bodyOf(reportOf(dumpOf(1), { error: reportError(error) }))
  assert.match(body, /<b>TypeError<\/b>.*no &lt;b&gt;/)
  assert.match(
    body,
    /<li class="app"><code>pay<\/code> <a [^>]*>pay\.js:3<\/a><li><code>next<\/code> <a [^>]*>router\/index\.js:5/,
  )
  assert.match(body, /<span class="place">node:events:1</)
})

test('stops a tree short of the depth that browsers flatten', () => {
  let root = 1
  for (let level = 0; level < 20_000; level++)
    root = { kind: 'object', type: 'Object', rows: [{ key: 'next', value: root }] }
  assert.match(textOf(reportOf({ ...dumpOf(1), snapshot: { version: 1, root } })), /too deep for a page/)
})

test('keeps a page of 1,000 records small', () => {
  const records = Array.from({ length: 1000 }, (_, id) => ({
    id,
    name: `User ${id}`,
    email: `user${id}@example.com`,
    active: true,
    score: id / 8,
    createdAt: new Date(id),
  }))
  const { html } = pageOf(reportOf(dumpOf(records, 'records', { maxItems: 1000 })))
  assert.match(html, /user999@example\.com/)
  assert.ok(Buffer.byteLength(html) < 7000 * 48, `${Buffer.byteLength(html)} bytes`)
})

test('links to the chosen editor', () => {
  assert.equal(link('/srv/a b#?.ts'), 'vscode://file/srv/a%20b%23%3F.ts:3:9')
  assert.equal(link('C:\\shop\\a.ts'), 'vscode://file/C:/shop/a.ts:3:9')
  assert.equal(
    link('/srv/a&b.ts', { editor: 'webstorm' }),
    'webstorm://open?file=/srv/a%26b.ts&line=3&column=9',
  )
  assert.equal(link('/srv/a.ts', { editor: 'sublime' }), 'subl://open?url=file:///srv/a.ts&line=3&column=9')
  assert.equal(
    link('/srv/{line}$&.ts', { editor: 'my://go/{file}#L{line}' }),
    'my://go/srv/%7Bline%7D%24%26.ts#L3',
  )
  assert.equal(link('/srv/a.ts', { editor: false }), undefined)
  assert.equal(link('node:events'), undefined)
})

test('maps the longest whole folder', () => {
  const pathMap = { '/app': '/home/me/shop', '/app/lib/': 'D:\\lib' }
  assert.equal(link('/app/a.ts', { pathMap }), 'vscode://file/home/me/shop/a.ts:3:9')
  assert.equal(link('/app/lib/a.ts', { pathMap }), 'vscode://file/D:/lib/a.ts:3:9')
  assert.equal(link('/apple/a.ts', { pathMap }), 'vscode://file/apple/a.ts:3:9')
})

test('refuses a colour or an editor that could be more than one', () => {
  const refused = (dump, name) => assert.throws(() => resolveSettings({ dump }), new RegExp(`"dump.${name}"`))
  for (const text of ['red;top:0', 'red}', '</style>', 'url(x)', 'rgb(1/*)', 'red\n', '', { light: 'red' }]) {
    refused({ colors: { text } }, 'colors.text')
  }
  refused({ colors: { strnig: 'red' } }, 'colors.string')
  for (const editor of [
    'vim',
    'JavaScript:{file}',
    ' javascript:{file}',
    '{file}',
    'data:{file}',
    'my://x',
  ]) {
    refused({ editor }, 'editor')
  }
  assert.match(bodyOf(reportOf(dumpOf(1)), { editor: 'my:"><b>{file}' }), /href="my:&quot;&gt;&lt;b&gt;/)
})

test.run()
