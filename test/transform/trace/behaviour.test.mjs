import assert from 'node:assert/strict'
import { runInNewContext } from 'node:vm'
import { startCapture } from '../../../dist/runtime/profiler/capture.js'
import { profilerSettings } from '../../../dist/runtime/profiler/options.js'
import { traceSource } from '../../../dist/transform/trace/index.js'
import { project, run } from '../../support/project.mjs'
import { suite } from '../../support/suite.mjs'
import { assertSameWhenTraced } from './compare.mjs'

const test = suite('traced code')

/** Each program, and what it logs. */
const cases = {
  generators: [
    `function* inner() { try { log(yield 1); yield } catch (e) { log('caught', e); yield 3 } finally { log('done') } }
    function* outer() { return yield* inner() }
    const a = outer(); a.next(); a.next('sent'); log(a.throw('thrown').value); log(a.return(7).value)`,
    'sent|caught thrown|3|done|7',
  ],
  'async generators and for await': [
    `async function* count() { try { for (let i = 0; ; i++) yield await i } finally { log('closed'); return 5 } }
    ;(async () => {
      rows: for (const round of [1, 2]) inner: for await (const n of count()) { if (!n) continue inner; log(round, n); continue rows }
      if (log) for await (const n of[Promise.resolve(8)]) log(n); else log('never')
    })()`,
    '1 1|closed|2 1|closed|8',
  ],
  'accessors, constructors, super and fields': [
    `class A { constructor(x) { this.x = x; log(new.target.name) } get double() { return this.x * 2 } set double(v) { this.x = v / 2 } }
    class B extends A { #own = () => super.double; static make = (x) => new B(x); constructor(x) { super(x) } read() { return this.#own() } }
    class C { constructor() { return { other: 1 } } }
    const b = B.make(2); b.double = 10; log(b.read(), new C().other)`,
    'B|10 1',
  ],
  'default parameters, arguments, names and lengths': [
    `function f(a, b = () => a, ...c) { var a = 2; return b() + a }
    function g(a) { arguments[0] = 5; return a + arguments.length }
    const h = async (a, b) => {}, o = { *m(a) {}, ['x' + 1]: () => {} }
    log(f(1), g(1, 2), f.length, h.name, h.length, o.m.name, o.x1.name, Object.keys(g).length)
    log((function* () { yield () => {} })().next().value.name === '')`,
    '3 7 1 h 2 m x1 0|true',
  ],
  directives: [
    `function strict() { 'use strict'
      return this }
    function only() { 'a'; 'use strict' }
    function loose() { return typeof this }
    log(strict(), only(), loose())`,
    'undefined undefined object',
  ],
  'hoisting and redeclaration': [
    `function a() { log(typeof f, f.name); var f = 1; function f() {} log(f) }
    function b() { 'use strict'; return f(); function f() { return 1 } function f() { return 2 } }
    function c(f) { function f() {} return typeof arguments[0] }
    function d() { function f() { return 'outer' } { function f() { return 'block' } } return f() }
    function e() { return later(); function later() { return typeof x } var x }
    function h() { for (var [f] of [[4]]); function f() {} return f }
    a(); log(b(), c(1), d(), e(), h())`,
    'function f|1|2 function block undefined 4',
  ],
  'lines with no semicolon': [
    `function* g() { yield
      [1].forEach((n) => log(n))
      let n = yield
      (log)(n) }
    const it = g(); it.next(); it.next(); it.next(2)
    ;(async () => { let i = 3; await i++
      (log)(i) })()
    const k = () => // a comment
      ({ a: 1 })
    log(k().a)`,
    '1|2|1|4',
  ],
  'an await in a key, and a with': [
    `(async () => { const o = { [await 'm']() { return 1 } }; log(o.m()) })()
    with (new Proxy({}, { has: (_, name) => name !== 'log', get: (_, name) => void (name.length && log(name)) })) log((() => 2)())`,
    '2|1',
  ],
  'errors, their lines and their messages': [
    `const fail = () => {
      throw new Error('no') }
    const top = (e) => e.stack.split('\\n').slice(1, 3).map((line) => /at (\\S+).*:(\\d+):\\d+/.exec(line).slice(1))
    function call() { fail() }
    try { call() } catch (e) { log(top(e)) }
    ;(async () => { try { (await {}).x() } catch (e) { log(e.message) } })()
    ;(async () => { try { await Promise.reject('refused') } catch (e) { log(e) } finally { log('finally') } })()`,
    'fail,2,call,4|(intermediate value).x is not a function|refused|finally',
  ],
  'a stack overflow': [
    `const deep = () => deep() + 1
    try { deep() } catch (e) { log(e.name) }
    log((() => 'on')())`,
    'RangeError|on',
  ],
  'a file with globals of its own': ['const globalThis = {}, Object = 1; log((() => Object)())', '1'],
}

for (const [name, [code, logged]] of Object.entries(cases)) {
  test(`keeps ${name}`, async () => {
    const { lines } = await assertSameWhenTraced(code)
    assert.equal(lines.join('|'), logged)
  })
}

test('names functions as V8 does, and counts each', async () => {
  const { profile } = await assertSameWhenTraced(cases['accessors, constructors, super and fields'][0])
  assert.deepEqual(
    profile.functions.filter(({ line }) => line).map(({ name, line, calls }) => `${name}:${line} ${calls}`),
    ['make:2 1', 'B:2 1', 'A:1 1', 'set double:1 1', 'read:2 1', '#own:2 1', 'get double:1 1', 'C:3 1'],
  )
})

test('reports to two profiles at once', async () => {
  const outer = startCapture('outer', undefined, profilerSettings({ backend: 'trace' }))
  const { profile } = await assertSameWhenTraced('log((async () => 1)())')
  // The outer one also saw the traced run that had no profile of its own.
  assert.deepEqual(
    [profile, outer.stop()].map(({ functions }) => functions[0].calls),
    [1, 2],
  )
})

test('runs where it is sent as text', async () => {
  const code =
    'async (n) => { function* g() { yield n } for await (const x of g()) return [x].map((y) => y * 2)[0] }'
  const traced = traceSource(`(${code})`, '/app/a.js', { root: '/app' }).code
  const text = runInNewContext(traced).toString()
  assert.notEqual(text, code)
  assert.equal(await runInNewContext(text)(21), 42)
})

test('lets a circular import call a hoisted function, and a worker run one', async () => {
  const cwd = project({
    'main.mjs': `#!/usr/bin/env node
      import { early } from './other.mjs'
      import { Worker } from 'node:worker_threads'
      export function hoisted() { return 'hoisted' }
      console.log(early, /dumpdie/.test(hoisted))
      new Worker('(' + (() => console.log('worker')) + ')()', { eval: true, execArgv: [] })`,
    'other.mjs': `import { hoisted } from './main.mjs'\nexport const early = hoisted()`,
  })
  const result = await run(['--import', 'dumpdie/register', 'main.mjs'], { cwd, env: { DUMPDIE_TRACE: '1' } })
  assert.equal(result.stdout + result.stderr, 'hoisted true\nworker\n')
})

test.run()
