import assert from 'node:assert/strict'
import { transformSource } from '../../dist/transform/source/index.js'
import { root } from '../../scripts/paths.mjs'
import { run } from '../support/project.mjs'
import { suite } from '../support/suite.mjs'
import { execute } from './support/execute.mjs'
import { babel, source, typescript } from './support/front-ends.mjs'
import { judgeAnnotated, judgeStripped } from './support/judge.mjs'

const test = suite('the rules')
const strip = (code, name = 'a.js') => transformSource(code, `/project/${name}`, { strip: true })?.code

const stripped = [
  ['dump(user.name, 1)', ''],
  ['dump(await save(), n++)', 'await save(); n++'],
  ['const t = dump(price * qty)', 'const t = price * qty'],
  ['if (x) dd(x); else go()', 'if (x) {} else go()'],
  ['rows.map(dump)', 'rows.map(x => x)'],
  ['debug && dump(`id ${id}`, { total: sum() })', 'debug && [`id ${id}`, sum()][0]'],
  ['debug && dump(user)', ''],
  ['dump(user.load().name, ...rows)', 'user.load(); [...rows]'],
  ['const a = { dump }', 'const a = { dump: x => x }'],
  [
    "import { dump, profile } from 'dumpdie'; profile(dump(1))",
    "import { profile } from 'dumpdie'; profile(1)",
  ],
  ["import { dump, profile } from 'dumpdie'; dump(1)", ' '],
  ["import tools, { dump } from 'dumpdie'; tools.dd(dump)", ' '],
  ["import 'dumpdie'; import {} from 'dumpdie'; import 'dumpdie/express'", "  import 'dumpdie/express'"],
  ["export const { dump } = require('dumpdie')", 'export const { dump } = { dump: x => x }'],
  [
    "let dd; try { ({ dd } = require('dumpdie')) } catch {}",
    'let dd; try { ({ dd } = { dd: x => x }) } catch {}',
  ],
  ["const { dump, ...rest } = require('dumpdie'); dump(1)", "const { dump, ...rest } = require('dumpdie'); "],
  ["globalThis.dump = require('dumpdie').dump; dump(1)", 'globalThis.dump = x => x; '],
  ['globalThis.dump ??= noop; dump(1)', 'globalThis.dump ??= noop; '],
  [
    "import { dump, type CallOptions } from 'dumpdie'; dump(1)",
    "import type { CallOptions } from 'dumpdie'; ",
    'a.ts',
  ],
  ["import tools = require('dumpdie'); tools.dump(1)", ' ', 'a.cts'],
  ["import type { dump } from './types'; dump(1)", "import type { dump } from './types'; ", 'a.ts'],
  ['namespace dump { export type A = 1 }; dump(1)', 'namespace dump { export type A = 1 }; ', 'a.ts'],
  ['class A { @dump(check) @Log(dd(1)) a = 1 }', 'class A { @(check) @Log(1) a = 1 }', 'a.ts'],
  ['export @tag class A { accessor a = dump(1) }', 'export @tag class A { accessor a = 1 }', 'a.ts'],
  ['{ function dump() {} } dump(a)', '{ function dump() {} }', 'a.mjs'],
  ['const a: ?number = dump((1: any))', 'const a: ?number = (1: any)'],
]
for (const [code, expected, name] of stripped) {
  test(`strips ${code}`, () => assert.equal(strip(code, name).trim(), expected.trim()))
}

const untouched = [
  ["import { dump } from 'js-yaml'; dump(a)"],
  ["import dump from 'dumpdie-like'; dump(a)"],
  ["const { dump } = require('js-yaml'); dump(a)"],
  ['const dd = pad(day); use(dd)'],
  ['db.dump(); this.dd(); window.dump(a); class A { #dump; dump() { this.#dump() } }'],
  ['dd = pad(day); use(dd)'],
  ['for (dd in days) use(dd)'],
  ['globalThis.dump = mine; dump(a)'],
  ['delete globalThis.dump'],
  ['{ function dump() {} } dump(a)', 'a.cjs'],
  ["const tools = require('dumpdie'); use(tools)"],
  ["import { profile } from 'dumpdie'; export * from 'dumpdie'; profile(a)"],
  ['namespace A { export const dump = f } namespace A { dump(1) }', 'a.ts'],
  ['enum A { dd = 1 } enum A { b = dd }', 'a.ts'],
  ['import dump = Tools.dump; dump(1)', 'a.ts'],
  ['type A = typeof dump; let a: (dd: number) => void; function dd(): void; function dd() { dd() }', 'a.ts'],
]
for (const [code, name = 'a.js'] of untouched) {
  test(`leaves ${code}`, () => {
    assert.equal(strip(code, name), undefined)
    assert.equal(transformSource(code, `/project/${name}`, { strip: false }), undefined)
  })
}

test('in development, leaves an imported function that is only handed to other files', () => {
  const code = "const { dump } = require('dumpdie'); module.exports = { dump }"
  assert.equal(transformSource(code, '/project/a.js', { strip: false }), undefined)
})

test('warns of a call inside `with`, whose name may be a property', async () => {
  const script = `
    const { transformSource } = require('./dist/transform/source')
    console.log(transformSource('dd(1)\\nwith (o) dump(2)', 'view.js', { strip: true }).code)`
  const { stdout, stderr } = await run(['-e', script], { cwd: root })
  assert.equal(stdout, '\nwith (o) dump(2)\n')
  assert.match(stderr, /view\.js:2: dump was not stripped/)
})

const frontEnds = { source, Babel: babel('.'), TypeScript: typescript('.', 'esnext', 'es2022') }
for (const [title, compile] of Object.entries(frontEnds)) {
  test(`${title}: a reference to our types goes, and other comments stay`, () => {
    for (const rest of ['go(dump("a"))', '\ndump(1)\ngo()', '"use strict"; go()', '']) {
      const code = `/*! A licence. */\n/// <reference types="dumpdie/globals" />\n${rest}`
      const output = compile({ code, filename: '/project/a.js' }, [{ strip: true }]).code
      assert.ok(output.includes('A licence') && !output.includes('dump'), output)
    }
  })

  test(`${title}: a require that cannot simply go is stood in for`, async () => {
    const code = `let stop
      try { ({ dd: stop } = require('dumpdie')) } catch {}
      for (const { dump } = require('dumpdie'); !log(dump(1)); );
      exports.shown = require('dumpdie').dump
      log(stop(2))`
    const file = { code, filename: '/project/a.cjs' }
    const plain = await execute({ code, format: 'commonjs' })
    const output = compile(file, [{ strip: true }])
    await judgeStripped(output, plain)
    assert.doesNotMatch(output.code, /dumpdie/)
    await judgeAnnotated(compile(file, [{ strip: false }]), plain)
  })
}

test.run()
