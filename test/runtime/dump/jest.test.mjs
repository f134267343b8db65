import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { root } from '../../../scripts/paths.mjs'
import { project } from '../../support/project.mjs'
import { suite } from '../../support/suite.mjs'

const test = suite('values under Jest')
const from = (path) => `require(${JSON.stringify(join(root, 'dist/runtime', path))})`

test("values of the sandbox and of Node's own realm read right", () => {
  const folder = project({
    'package.json': '{ "jest": { "transform": {} } }',
    'a.test.js': `
      const options = ${from('dump/options.js')}.captureDefaults
      const json = (value) => ${from('render/json.js')}.plainDump({ snapshot: ${from('dump/capture.js')}.capture(value, options) }).value
      test('values', () => {
        expect(json(new (class A { #a = [1] })())).toEqual({ $type: 'A', '#a': [1] })
        expect(json(Promise.resolve(new Proxy({ a: 1 }, {}))).value).toEqual({ a: 1 })
        expect(json(structuredClone({ at: new Date(0), map: new Map([[1, 2]]) }))).toEqual({
          at: '1970-01-01T00:00:00.000Z',
          map: { $type: 'Map', $entries: [[1, 2]] },
        })
        expect(json([new URL('https://example.com/'), Buffer.from('a'), new Headers({ a: '1' })])).toEqual([
          'https://example.com/',
          { $type: 'Buffer', $summary: '"a"', $items: [97] },
          { $type: 'Headers', $entries: [['a', '1']] },
        ])
        expect(json(new TypeError('a')).stack).toMatch(/^TypeError: a/)
        expect(json(new (require('node:http').IncomingMessage)()).headers).toEqual({})
      })`,
  })
  const jest = join(root, 'fixtures/compilers/node_modules/jest/bin/jest.js')
  const { status, stderr } = spawnSync(process.execPath, [jest, '--no-cache', '--no-watchman'], {
    cwd: folder,
    encoding: 'utf8',
  })
  assert.equal(status, 0, stderr)
  assert.match(stderr, /1 passed/)
})

test.run()
