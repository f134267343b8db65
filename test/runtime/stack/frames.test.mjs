import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { buildSync } from 'esbuild'
import { parseStack } from '../../../dist/runtime/stack/frames.js'
import { project } from '../../support/project.mjs'
import { suite } from '../../support/suite.mjs'

const test = suite('stack frames')

test('each form of frame is read', () => {
  const stack = [
    'Error: at 12:30:15',
    '    at async Cart.total [as sum] (/srv/my app (2)/cart.js:3:7)',
    '    at /srv/my app (2)/cart.js:9:1',
    '    at file:///srv/caf%C3%A9.mjs?v=1:1:2',
    '    at Array.map (<anonymous>)',
    '    at next (/srv/node_modules/router/index.js:5:6)',
    '    at emit (node:events:7:8)',
  ]
  assert.deepEqual(parseStack(stack.join('\n')), [
    { name: 'Cart.total [as sum]', file: '/srv/my app (2)/cart.js', line: 3, column: 7, app: true },
    { name: '', file: '/srv/my app (2)/cart.js', line: 9, column: 1, app: true },
    { name: '', file: '/srv/café.mjs', line: 1, column: 2, app: true },
    { name: 'next', file: '/srv/node_modules/router/index.js', line: 5, column: 6, app: false },
    { name: 'emit', file: 'node:events', line: 7, column: 8, app: false },
  ])
})

for (const sourcemap of ['inline', 'linked']) {
  test(`compiled code is traced back through an ${sourcemap} map`, () => {
    const folder = project({
      'src/a.ts': 'type Unused = 1\n\n\nexport const fail = () =>\n  new Error("here")\n',
    })
    const outfile = join(folder, 'out/a.js')
    buildSync({ entryPoints: [join(folder, 'src/a.ts')], outfile, sourcemap, format: 'cjs', minify: true })
    const [{ file, line, column }] = parseStack(createRequire(outfile)(outfile).fail().stack)
    assert.deepEqual({ file, line, column }, { file: join(folder, 'src/a.ts'), line: 5, column: 3 })
  })
}

test.run()
