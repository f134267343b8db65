// Babel 8 needs Node 22.18, so babel-8.test.mjs runs this file under a newer Node.
import assert from 'node:assert/strict'
import { caseSuite } from '../transform/support/case-suite.mjs'
import { babel, requireFrom } from '../transform/support/front-ends.mjs'

assert.match(requireFrom('babel-8')('@babel/core').version, /^8\./)
caseSuite('Babel 8', babel('babel-8'))
caseSuite('Babel 8 with preset-env', babel('babel-8', true))
