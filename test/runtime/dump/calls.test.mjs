import assert from 'node:assert/strict'
import fs from 'node:fs'
import { join } from 'node:path'
import { dump } from 'dumpdie'
import { dumpAt } from 'dumpdie/runtime'
import { root } from '../../../scripts/paths.mjs'
import { adapters, serving, stderrOf } from '../../support/adapters.mjs'
import { project, run } from '../../support/project.mjs'
import { suite } from '../../support/suite.mjs'

const test = suite('the calls')
const site = (...args) => ({ file: 'src/a.ts', line: 4, column: 2, args })
const script = (code, env) =>
  run(['app.js'], {
    cwd: project({ 'app.js': code }),
    env: { NO_COLOR: undefined, FORCE_COLOR: undefined, ...env },
  })

const dumpsOf = (work) =>
  serving(
    adapters['node:http']((_req, res) => res.end(void work())),
    async (server) => (await server.json('/')).dumps,
  )
const valuesOf = async (work) => (await dumpsOf(work)).map(({ value }) => value)

test('each argument is a dump, and the first is returned', async () => {
  const user = { id: 1 }
  const dumps = await dumpsOf(() => assert.equal(dumpAt(site('user', '1 + 1'), user, 2), user))
  const place = { file: 'src/a.ts', line: 4, column: 2 }
  assert.deepEqual(dumps, [
    { name: 'user', ...place, value: { id: 1 } },
    { name: '1 + 1', ...place, value: 2 },
  ])
})

test('values from a spread are named by their place in it', async () => {
  const dumps = await dumpsOf(() =>
    dumpAt(site('a', '...list', 'z', '{ maxDepth: 1 }'), 0, 1, 2, 3, { maxDepth: 1 }),
  )
  assert.deepEqual(
    dumps.map(({ name }) => name),
    ['a', '[...list][0]', '[...list][1]', 'z'],
  )
})

test('a call with no argument marks its line', async () => {
  assert.deepEqual(
    (await dumpsOf(() => dumpAt(site()))).map(({ line }) => line),
    [4],
  )
})

test('only a last, non-empty, plain object of known keys is options', async () => {
  class Limits {
    maxDepth = 1
  }
  const getter = Object.defineProperty({}, 'maxDepth', { enumerable: true, get: assert.fail })
  const proxy = new Proxy({ maxDepth: 1 }, { getPrototypeOf: assert.fail, ownKeys: assert.fail })
  for (const value of [{}, { maxDepth: 1, other: 2 }, new Limits(), getter, proxy]) {
    assert.equal((await dumpsOf(() => dump(0, value))).length, 2)
  }
  assert.deepEqual(await valuesOf(() => dump({ maxDepth: 1 })), [{ maxDepth: 1 }])
  const [cut, ...others] = await valuesOf(() => dump('abcdefgh', { maxString: 3, maxDepth: undefined }))
  assert.deepEqual(others, [])
  assert.match(JSON.stringify(cut), /abc(?!d)/)
})

test('an option with a bad value is named, and dumped as a value', async () => {
  const printed = await stderrOf(async () =>
    assert.deepEqual(await valuesOf(() => dump(1, { maxDepth: 'deep' })), [1, { maxDepth: 'deep' }]),
  )
  assert.match(printed, /"maxDepth" must be a whole number.*"deep"/)
})

test('a value is read at the call, or with deepcopy: false at the reply', async () => {
  const values = await valuesOf(() => {
    const cart = { items: 1 }
    dump(cart)
    dump(cart, { deepcopy: false })
    cart.items = 2
  })
  assert.deepEqual(values, [{ items: 1 }, { items: 2 }])
})

test('with no transform the place comes from the stack', async () => {
  const { stdout } =
    await script(`const server = require('http').createServer(require('dumpdie/http')((req, res) => {
    dump(1)
    Array.of(2).forEach((n) => dd(n))
  })).listen(0, '127.0.0.1', async () => {
    const reply = await fetch('http://127.0.0.1:' + server.address().port, { headers: { accept: 'application/json' } })
    console.log(await reply.text())
    process.exit()
  })`)
  assert.deepEqual(JSON.parse(stdout).dumps, [
    { name: null, file: 'app.js', line: 2, column: 5, value: 1 },
    { name: null, file: 'app.js', line: 3, column: 32, value: 2 },
  ])
})

test("an adapter installs the globals even when disabled, and never over another's", async () => {
  const code = `globalThis.dump = () => 'theirs'; require('dumpdie/express')(); console.log(dump(1), dd(2))`
  assert.equal((await script(code, { NODE_ENV: 'production' })).stdout, 'theirs 2\n')
})

test('outside a request dump prints to stderr, and dd exits 1 with all of it written', async () => {
  const { code, stdout, stderr } = await script(`const { dump, dd } = require('dumpdie')
    console.log(dump('first'))
    dd(Array(100).fill('x'.repeat(9000)), 'last')
    console.log('ran on')`)
  assert.deepEqual({ code, stdout }, { code: 1, stdout: 'first\n' })
  assert.match(stderr, /app\.js:2.*first.*last/s)
  assert.ok(stderr.length > 900_000)
})

test('dd is not lost behind what a pipe has yet to take', async () => {
  const { code, stderr } = await script(`const { dump, dd } = require('dumpdie')
    console.error('x'.repeat(2e7))
    dump('first')
    dd('last')`)
  assert.equal(code, 1)
  assert.match(stderr.slice(-200), /\napp\.js:3\n"first"\n+app\.js:4\n"last"\n/)
})

test('colour is for a terminal, and yields to NO_COLOR', async () => {
  const coloured = async (before, env) =>
    (await script(`${before}; require('dumpdie').dump({ a: 1 })`, { TERM: 'xterm', ...env })).stderr.includes(
      '\x1b[',
    )
  const terminal = 'process.stderr.isTTY = true'
  assert.equal(await coloured(''), false)
  assert.equal(await coloured(terminal), true)
  assert.equal(await coloured(terminal, { NO_COLOR: '1' }), false)
  assert.equal(await coloured('', { FORCE_COLOR: '1' }), true)
})

test('outside a request the calls are off in production, or by configure', async () => {
  const quiet = { code: 0, signal: null, stdout: '1\n', stderr: '' }
  assert.deepEqual(await script("console.log(require('dumpdie').dd(1))", { NODE_ENV: 'production' }), quiet)
  assert.deepEqual(
    await script("const d = require('dumpdie'); d.configure({ enabled: false }); console.log(d.dd(1))"),
    quiet,
  )
})

test('a second copy of the package dumps into the same request', async () => {
  const copy = project()
  fs.cpSync(join(root, 'dist/runtime'), join(copy, 'dist/runtime'), { recursive: true })
  const other = await import(join(copy, 'dist/runtime/index.js'))
  assert.notEqual(other.dump, dump)
  assert.deepEqual(await valuesOf(() => [dump(1), other.dump(2), other.dd(3)]), [1, 2, 3])
})

test.run()
