import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { root } from '../../scripts/paths.mjs'
import { project, run } from '../support/project.mjs'
import { suite } from '../support/suite.mjs'

const test = suite('dumpdie')
const main = join(root, 'dist/cli/main.js')

test('--help gives the usage wherever it stands among the flags', async () => {
  for (const args of [
    ['check', '--help'],
    ['check', 'src', '--fix', '--help'],
    ['profile', '-s', 'calls', '-h'],
    ['gc', '--store', 'a.db', '--help'],
  ]) {
    const { code, stdout, stderr } = await run([main, ...args], { cwd: project() })
    assert.deepEqual([code, stdout.split(' ', 3).join(' '), stderr], [0, `Usage: dumpdie ${args[0]}`, ''])
  }
})

test('an unknown editor is misuse, under the name of its flag', async () => {
  const { code, stderr } = await run([main, 'ui', '--editor', 'vscod'], { cwd: project() })
  assert.equal(code, 2)
  assert.match(stderr, /^dumpdie ui: --editor must be one of "vscode", /)
})

test('a reader that leaves early, as `head` does, is no error', async () => {
  const child = spawn(process.execPath, [main, 'check'], { cwd: project({ 'a.js': 'dump(1)' }) })
  child.stdout.destroy()
  const [[code], stderr] = await Promise.all([once(child, 'close'), child.stderr.toArray()])
  assert.deepEqual([code, stderr.join('')], [1, '1 call left. "dumpdie check --fix" removes it.\n'])
})

test.run()
