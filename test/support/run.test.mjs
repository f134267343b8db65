import assert from 'node:assert/strict'
import { join } from 'node:path'
import { project, run } from './project.mjs'
import { suite } from './suite.mjs'

const test = suite('the test runner')

async function runner(body, ...flags) {
  const head = `import { suite } from '${new URL('suite.mjs', import.meta.url)}'\nconst test = suite('s')\n`
  const folder = project(body ? { 'cases/a.test.mjs': head + body } : { 'cases/none.txt': '' })
  const args = [join(import.meta.dirname, 'run.mjs'), ...flags, join(folder, 'cases')]
  const { code, stdout } = await run(args, { env: { DUMPDIE_TEST_TIMEOUT: '500', DUMPDIE_TEST_ONLY: '' } })
  return { code, last: stdout.trimEnd().split('\n').at(-1) }
}

const passing = "test('a', () => {})\n"
const faults = {
  'a before hook throws': `test.before(() => { throw new Error() })\n${passing}test.run()`,
  'an after.each hook throws': `test.after.each(() => { throw new Error() })\n${passing}test.run()`,
  'a test throws a non-Error': "test('a', () => { throw undefined })\ntest.run()",
  'a test never ends': "test('a', () => new Promise(() => {}))\ntest.run()",
  'a test exits the process': `${passing}test('b', () => process.exit(0))\ntest.run()`,
  'a top-level await never settles': `${passing}await new Promise(() => {})\ntest.run()`,
  'run is not called': passing,
  'a file has no test': 'test.run()',
  'no file matches': '',
}

for (const [name, body] of Object.entries(faults)) {
  test(`fails when ${name}`, async () => assert.equal((await runner(body)).code, 1))
}

test('counts passes and skips, and --no-skips fails on one', async () => {
  const body = `${passing}test('b', () => {}, { skip: 'why' })\ntest.run()`
  assert.deepEqual(await runner(body), { code: 0, last: '1 passed, 0 failed, 1 skipped' })
  assert.equal((await runner(body, '--no-skips')).code, 1)
})

test.run()
