import assert from 'node:assert/strict'
import { configure } from 'dumpdie'
import dumpdie from 'dumpdie/express'
import { suite } from '../../support/suite.mjs'

const test = suite('options')

const refused = [
  [{ enable: true }, 'unknown option "enable". Did you mean "enabled"?'],
  [{ maxDepth: 3 }, 'unknown option "maxDepth". Did you mean "dump.maxDepth"?'],
  [{ dump: { depth: 3 } }, 'unknown option "dump.depth". Did you mean "dump.maxDepth"?'],
  [{ dump: { mode: 'inlin' } }, 'option "dump.mode" must be one of "replace", "inline", not "inlin".'],
  [{ dump: { maxItems: -1 } }, 'option "dump.maxItems" must be a whole number of at least 0, not -1.'],
  [
    { inspector: { maxRequest: 1 } },
    'unknown option "inspector.maxRequest". Did you mean "inspector.maxRequests"?',
  ],
  [{ inspector: 'yes' }, 'option "inspector" must be true or false, or an object, not "yes".'],
  [{ enabled: 'false' }, 'option "enabled" must be true or false, not "false".'],
  [{ token: '' }, 'option "token" must be a non-empty string, not "".'],
  [{ token: 123456 }, 'option "token" must be a non-empty string, not a number.'],
  [{ constructor: 1, enabled: false }, /unknown option "constructor"/],
  [{ enabled: false, profiler: { nonsense: 1 } }, /unknown option "profiler\.nonsense"/],
  [true, 'options must be an object, not true.'],
]

for (const [options, message] of refused) {
  test(`${JSON.stringify(options)} is refused at start-up`, () => {
    const expected = {
      name: 'TypeError',
      message: typeof message === 'string' ? `dumpdie: ${message}` : message,
    }
    assert.throws(() => dumpdie(options), expected)
    assert.throws(() => configure(options), expected)
  })
}

test('undefined counts as not given', () => {
  assert.equal(
    typeof dumpdie({ token: undefined, dump: { maxDepth: undefined, maxItems: Infinity } }),
    'function',
  )
})

test.run()
