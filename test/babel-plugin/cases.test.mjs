import { caseSuite } from '../transform/support/case-suite.mjs'
import { babel } from '../transform/support/front-ends.mjs'

caseSuite('Babel 7', babel('.'))
caseSuite('Babel 7 with preset-env', babel('.', true))
