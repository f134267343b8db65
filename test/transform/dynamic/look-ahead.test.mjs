import assert from 'node:assert/strict'
import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { appSource, ESM, LOADER, runApp } from '../../runtime/inspector/dynamic/app.mjs'
import { project } from '../../support/project.mjs'
import { suite } from '../../support/suite.mjs'

const test = suite("the loader's look for dynamic targets")

test('starts at the script that Node runs, when it is named by its folder or by a link', async () => {
  const cwd = project({
    'package.json': JSON.stringify({ type: 'module', main: 'src/start.js' }),
    'src/start.js': "import './app.js'",
    // Only the loader reaches an arrow function with no braces.
    'src/maths.js': 'export const twice = (n) => n * 2',
    'src/app.js': appSource({
      imports: `${ESM}import { twice } from './maths.js'`,
      dynamic: [{ module: './src/maths.js', function: 'twice' }],
      work: 'return twice(4)',
    }),
  })
  symlinkSync('src/start.js', join(cwd, 'linked.js'))
  for (const script of ['.', 'linked.js']) {
    const { result, lines, stderr } = await runApp(cwd, [...LOADER, script])
    assert.deepEqual([result, lines, stderr], [8, ['twice src/maths.js:1 0'], ''])
  }
})

test.run()
