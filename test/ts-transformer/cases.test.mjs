import { caseSuite } from '../transform/support/case-suite.mjs'
import { typescript } from '../transform/support/front-ends.mjs'

caseSuite('TypeScript 6 to ES modules', typescript('.', 'preserve', 'es2022'))
caseSuite('TypeScript 5.9 to CommonJS', typescript('typescript-5', 'commonjs', 'es2015'))
