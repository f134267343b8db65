import assert from 'node:assert/strict'
import { dumpdie } from 'dumpdie/http'
import { project } from '../../../support/project.mjs'
import { suite } from '../../../support/suite.mjs'
import { appSource, database, ESM, LOADER, runApp } from './app.mjs'

const test = suite('dynamic profiling, its blocks and messages')

const target = `import db from './db.cjs'
export async function loop() {
  for (const n of [1, 2]) {
    await db.query('inside')
    if (n === 1) continue
    await db.query('inside')
  }
  await db.query('outside')
}
export async function fails() {
  try {
    await db.query('inside')
    throw new RangeError('too far')
  } catch {
    await db.query('outside')
  }
}
export async function lazy() {
  await { then: (done) => db.query('inside').then(done) }
  for await (const _ of rows());
}
export async function* rows() {
  yield await db.query('inside')
  yield await db.query('inside')
}
export function branches(n) {
  switch (n) {
    case 1:
      db.query('inside')
      break
  }
  if (n)
    db.query('inside')
  return [n].map((each) => {
    const twice = each * 2
    return twice
  })
}
`

async function runTargets(targets, work, flags = LOADER) {
  const dynamic = targets.map((each) => ({ module: 'work.mjs', ...each }))
  const imports = `${ESM}import * as work from './work.mjs'\nimport db from './db.cjs'`
  const cwd = project({
    'db.cjs': database,
    'work.mjs': target,
    'app.mjs': appSource({ imports, dynamic, work }),
  })
  return runApp(cwd, [...flags, 'app.mjs'])
}

const range = (name, startLine, endLine) => ({ function: name, name, startLine, endLine })

for (const [way, flags] of Object.entries({ 'the loader': LOADER, 'no loader': [] })) {
  test(`a range ends wherever it is left, with ${way}`, async () => {
    const { result, lines, stderr } = await runTargets(
      [
        range('loop', 2, 4),
        range('fails', 2, 3),
        range('branches', 3, 4),
        range('branches', 7, 7),
        range('branches', 9, 9),
      ],
      'await work.loop(); await work.fails(); return work.branches(1)',
      flags,
    )
    assert.equal(stderr, '')
    assert.deepEqual(result, [2])
    assert.deepEqual(lines, [
      'loop work.mjs:4 1',
      'loop work.mjs:4 2',
      'fails work.mjs:12 1 too far',
      'branches work.mjs:29 1',
      'branches work.mjs:33 1',
      'branches work.mjs:35 0',
    ])
  })
}

test('a block owns what it starts lazily, and nothing of its caller’s', async () => {
  const { lines } = await runTargets(
    [{ function: 'lazy' }, { function: 'rows' }],
    `await Promise.all([work.lazy(), db.query('outside')])
    for await (const _ of work.rows()) await db.query('outside')
    return 0`,
  )
  assert.deepEqual(lines, ['lazy work.mjs:18 3', '  rows work.mjs:22 2', 'rows work.mjs:22 2'])
})

test('says what is wrong with each target, and the app runs on', async () => {
  const wrong = [
    [{ module: './nowhere.js', function: 'loop' }, /"\.\/nowhere\.js": the module was not found/],
    [{ function: 'lopo' }, /"lopo".*function was not found\. Did you mean "loop"\?/],
    [range('loop', 1, 2), /\(lines 1-2\).*splits a statement, which runs from line 1 to line 5/],
    [range('loop', 4, 6), /\(lines 4-6\).*splits a statement/],
    [range('fails', 3, 5), /\(lines 3-5\).*splits a statement/],
    [range('branches', 9, 11), /\(lines 9-11\).*splits a statement/],
    [range('loop', 2, 99), /outside the function, which ends at its line 7/],
    [range('loop', 3, 2), /"startLine" comes after "endLine"/],
    [range('loop', 7, 7), /holds no statement/],
  ]
  const { lines, stderr } = await runTargets(
    [...wrong.map(([each]) => each), range('loop', 6, 6)],
    'await work.loop(); return 0',
  )
  for (const [, message] of wrong) assert.match(stderr, message)
  assert.deepEqual(lines, ['loop work.mjs:8 1'])
})

test('refuses an ill-formed option at start-up', () => {
  const using = (dynamic) => () => dumpdie(() => {}, { inspector: { dynamic } })
  assert.throws(
    using([{ module: 'pg' }]),
    /"inspector\.dynamic\[0\]" must be an object with "module" and "function"/,
  )
  assert.throws(
    using([{ module: 'pg', function: 'f', start_line: 1 }]),
    /Did you mean "inspector\.dynamic\[0\]\.startLine"/,
  )
})

test.run()
