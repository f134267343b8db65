import assert from 'node:assert/strict'
import { join, posix } from 'node:path'
import fc from 'fast-check'
import { mayHoldCalls } from '../../dist/transform/mentions.js'
import { checkTransformOptions, selectsFile, siteFile, stripsCalls } from '../../dist/transform/options.js'
import { root } from '../../scripts/paths.mjs'
import { property } from '../support/property.mjs'
import { suite } from '../support/suite.mjs'

const test = suite('transform options')

test('names an unknown or ill-typed option', () => {
  assert.throws(() => checkTransformOptions({ stirp: true }), /unknown option "stirp". Did you mean "strip"/)
  assert.throws(() => checkTransformOptions({ strip: 'false' }), /"strip" must be true or false/)
  assert.throws(() => checkTransformOptions({ exclude: ['a', 1] }), /"exclude\[1\]" must be/)
  assert.deepEqual(checkTransformOptions(), {})
})

test("strip is the option, else the tool's mode, else NODE_ENV", () => {
  assert.equal(stripsCalls({}), false)
  process.env.NODE_ENV = 'production'
  try {
    assert.deepEqual(
      [stripsCalls({}), stripsCalls({}, false), stripsCalls({ strip: false }, true)],
      [true, false, false],
    )
  } finally {
    delete process.env.NODE_ENV
  }
})

const files = [
  'src/a.ts',
  'src/old/b.js',
  'src/a.test.ts',
  '.hidden/c.js',
  'node_modules/x/d.js',
  '../node_modules/e.js',
]
const selections = [
  [{}, 'src/a.ts src/old/b.js src/a.test.ts .hidden/c.js'],
  [{ include: 'src' }, 'src/a.ts src/old/b.js src/a.test.ts'],
  [{ include: './src/*.ts' }, 'src/a.ts src/a.test.ts'],
  [{ include: '/home/node_modules/app/src/old/' }, 'src/old/b.js'],
  [{ include: [/^src\/old/g, /\/c\.js$/] }, 'src/old/b.js .hidden/c.js'],
  [{ exclude: ['*.test.ts', 'old', 'node_modules'] }, 'src/a.ts .hidden/c.js'],
  [{ exclude: '**/*.js' }, 'src/a.ts src/a.test.ts'],
  [{ exclude: [] }, files.join(' ')],
  [{ include: '.' }, 'src/a.ts src/old/b.js src/a.test.ts .hidden/c.js'],
  [{ include: '/home/node_modules/app', exclude: 'src' }, '.hidden/c.js node_modules/x/d.js'],
  [
    { include: '/home/node_modules', exclude: 'src' },
    '.hidden/c.js node_modules/x/d.js ../node_modules/e.js',
  ],
  [{ exclude: ['/home/node_modules/app/old', '/home/node_modules/app/*.ts'] }, files.join(' ')],
  [{ include: './node_modules', exclude: [] }, 'node_modules/x/d.js'],
  [{ include: '/home/node_modules/node_modules', exclude: [] }, '../node_modules/e.js'],
]
for (const [options, expected] of selections) {
  test(`selects ${expected} for ${Object.entries(options)}`, () => {
    // What lies above the root has no say.
    const root = '/home/node_modules/app'
    assert.equal(
      files.filter((file) => selectsFile(join(root, file), { ...options, root })).join(' '),
      expected,
    )
  })
}

test('never selects the files of the package itself', () => {
  assert.equal(selectsFile(join(root, 'dist/runtime/globals.js'), { exclude: [] }), false)
})

test('names a file relative to the root', () => {
  assert.equal(siteFile('/app/src/a.ts', '/app'), 'src/a.ts')
  assert.equal(siteFile('/lib/a.ts', '/app'), '../lib/a.ts')
})

test('the text test passes over words that cannot be ours', () => {
  const innocent = [
    'add(1)',
    'dumped(a)',
    'db.dump()',
    '$dd(1)',
    "'yyyy-mm-dd'",
    '"dd/mm"',
    '<dd>a</dd>',
    "a['dump']",
  ]
  assert.deepEqual(innocent.filter(mayHoldCalls), [])
  const suspect = [
    'dd(1)',
    'f(...dump(a))',
    '1-dd(a)',
    '1-dd (a)',
    '-dump<number>(a)',
    'a/dump?.(b)',
    'a<dump!(b)',
    'f(/**/dump)',
    "globalThis['dd']",
    "from 'dumpdie'",
    'dump`a`',
  ]
  assert.deepEqual(suspect.filter(mayHoldCalls), suspect)
})

test('a path with dots or doubled slashes gets the name that `relative` gives', () => {
  const path = fc.array(fc.constantFrom('app', 'a', '.', '..', '', '.b', 'c.'), { maxLength: 4 })
  return property([path, path], (top, rest) => {
    const folder = `/${top.join('/')}`
    const file = [folder, ...rest].join('/')
    assert.equal(siteFile(file, folder), posix.relative(folder, file))
  })
})

test.run()
