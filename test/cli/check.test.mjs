import assert from 'node:assert/strict'
import { chmodSync, readFileSync, statSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { findLeftovers } from '../../dist/transform/source/leftovers.js'
import { root } from '../../scripts/paths.mjs'
import { project, run } from '../support/project.mjs'
import { suite } from '../support/suite.mjs'

const test = suite('dumpdie check')
const check = (cwd, ...args) => run([join(root, 'dist/cli/main.js'), 'check', ...args], { cwd })
const places = ({ stdout }) =>
  stdout
    .split('\n')
    .filter(Boolean)
    .map((line) => line.split('  ')[0])

test('lists the calls and exits 1, or exits 0 in silence', async () => {
  const cwd = project({
    'src/a.ts': '\uFEFFdump(a as B); rows.map(dd)\nconst b = dd(\n  "\x1b[2J")',
    'src/own.js': "import { dump } from 'js-yaml'\nconst dd = 1\ndump(dd) // dump(2)",
    'src/set-up.js': "import 'dumpdie/globals'\nexport { dump } from 'dumpdie'",
    'notes.md': 'dump(a)',
  })
  const found = await check(cwd)
  assert.equal(found.code, 1)
  assert.deepEqual(places(found), ['src/a.ts:1:1', 'src/a.ts:1:24', 'src/a.ts:2:11'])
  assert.ok(found.stdout.startsWith('src/a.ts:1:1  dump(a as B)\n') && !found.stdout.includes('\x1b'))
  assert.match(found.stderr, /^3 calls left/)
  assert.deepEqual(await check(cwd, 'src/own.js', 'notes.md'), {
    code: 0,
    signal: null,
    stdout: '',
    stderr: '',
  })
})

test('respects .gitignore at every level, unless a path is asked for', async () => {
  const names = [
    'a.js',
    'dist/b.js',
    'app/c.gen.js',
    'app/keep.gen.js',
    'app/dist/d.js',
    'app/tmp/e.js',
    'app/mine.js',
  ]
  const cwd = project({
    ...Object.fromEntries([...names, 'node_modules/x/f.js'].map((name) => [name, 'dump(1)'])),
    '.git/info/exclude': 'mine.js',
    '.gitignore': '\uFEFFdist/\r\n*.gen.js\r\n',
    'app/.gitignore': '!keep.gen.js\n!dist/\n/tmp',
  })
  symlinkSync(cwd, join(cwd, 'app/loop'))
  assert.deepEqual(places(await check(cwd)), ['a.js:1:1', 'app/dist/d.js:1:1', 'app/keep.gen.js:1:1'])
  assert.deepEqual(places(await check(join(cwd, 'app'))), ['dist/d.js:1:1', 'keep.gen.js:1:1'])
  assert.deepEqual(places(await check(cwd, 'dist', 'app/c.gen.js', './dist/b.js')), [
    'dist/b.js:1:1',
    'app/c.gen.js:1:1',
  ])
})

test('exits 2 on misuse, before it changes anything', async () => {
  const cwd = project({ 'a.js': 'dump(1)' })
  const missing = await check(cwd, '--fix', 'a.js', 'b.js')
  assert.equal(missing.code, 2)
  assert.match(missing.stderr, /there is no file or folder "b\.js"/)
  assert.equal((await check(cwd, '--fxi')).code, 2)
  assert.equal(readFileSync(join(cwd, 'a.js'), 'utf8'), 'dump(1)')
})

test('names the files that it cannot handle, leaves them, and fixes the rest', async () => {
  const stubborn = {
    'broken.js': Buffer.from('dump(1); const = 2'),
    'unmarked.js': Buffer.from('dump(1)', 'utf16le'),
    'with.js': Buffer.from('with (o) dump(1)'),
  }
  const cwd = project({ ...stubborn, 'good.js': 'go(dd(1))' })
  symlinkSync('circle.js', join(cwd, 'circle.js'))
  const { code, stdout } = await check(cwd, '--fix', '--json', '.', 'circle.js')
  const { calls, problems } = JSON.parse(stdout)
  assert.equal(code, 1)
  assert.deepEqual(calls, [
    { file: 'good.js', line: 1, column: 4, name: 'dd', text: 'dd(1)', fixed: true },
    { file: 'with.js', line: 1, column: 10, name: 'dump', text: 'dump(1)', fixed: false },
  ])
  assert.deepEqual(
    problems.map(({ file, reason }) => `${file} ${reason.split(':')[0]}`),
    [
      'circle.js cannot be read',
      'broken.js cannot be parsed',
      'unmarked.js cannot be read',
      'with.js was not changed',
    ],
  )
  for (const [name, bytes] of Object.entries(stubborn)) assert.deepEqual(readFileSync(join(cwd, name)), bytes)
  assert.match(
    (await check(cwd, 'broken.js')).stderr,
    /broken\.js cannot be parsed: Unexpected token \(1:15\)/,
  )
})

test('a fix keeps every other byte in any encoding, and the mode', async () => {
  const shiftJis = (text) => Buffer.from(text.replaceAll('é', '\x93\xfa\x96\x7b'), 'latin1')
  const encodings = {
    'utf8.js': (text) => Buffer.from(`\uFEFF${text}`),
    'utf16le.js': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
    'utf16be.js': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
    'latin1.js': (text) => Buffer.from(text, 'latin1'),
    'shift-jis.js': shiftJis,
  }
  const before = '#!/usr/bin/env node\r\n// café\r\n\tdump(a);\r\ngo(dd("é"))\r\n'
  const after = '#!/usr/bin/env node\r\n// café\r\ngo("é")\r\n'
  const cwd = project(
    Object.fromEntries(Object.entries(encodings).map(([name, encode]) => [name, encode(before)])),
  )
  chmodSync(join(cwd, 'utf8.js'), 0o750)
  const { code, stderr } = await check(cwd, '--fix')
  assert.deepEqual([code, stderr], [0, 'Removed 10 calls.\n'])
  for (const [name, encode] of Object.entries(encodings))
    assert.deepEqual(readFileSync(join(cwd, name)), encode(after))
  assert.equal(statSync(join(cwd, 'utf8.js')).mode & 0o777, 0o750)
})

const fixes = [
  ['a()\n  dump(x);\nb()\n', 'a()\nb()\n'],
  ['\uFEFFdump(x)\nb()', '\uFEFFb()'],
  ['a()\n  dump(x); dd(y)  \n\nb()', 'a()\n\nb()'],
  ['// why\n  dump(x) // note\n', '// why\n  // note\n'],
  ['a(); dump(x); b(); dd(y);\n', 'a(); b();\n'],
  ['  dump(\n    a,\n    b,\n  )\nc()', 'c()'],
  ['  dump(await save(), n++);\n', '  await save(); n++;\n'],
  ['const t = dump(\n  price * qty,\n)\n', 'const t = price * qty\n'],
  ['go(dump(/* net */ price))', 'go( /* net */ price)'],
  ['return dump( // why\n  a)', 'return ( // why\n  a)'],
  ['a\ndump(x)\n;[1].map(f)', 'a\n;[1].map(f)'],
  ["import { dump } from 'dumpdie'\nimport b from 'b'\ndump(b)\n", "import b from 'b'\n"],
  [
    "import {\n  dd,\n  profile,\n  dump,\n} from 'dumpdie'\ndd(dump)\n",
    "import {\n  profile,\n} from 'dumpdie'\n",
  ],
  [
    "const { dump } = await import('dumpdie')\nimport 'dumpdie/globals'\ndump(1)\n",
    "import 'dumpdie/globals'\n",
  ],
  ["const show = require('dumpdie').dump\nshow(1)\ngo()", 'go()'],
  [
    "const { dd } = require('dumpdie')\nglobalThis.dd = dd\ndd(1)",
    "const { dd } = require('dumpdie')\nglobalThis.dd = dd\n",
  ],
]
for (const [before, after] of fixes) {
  test(`fixes ${JSON.stringify(before)}`, () =>
    assert.equal(findLeftovers(before, '/app/a.js').remove(), after))
}

test.run()
