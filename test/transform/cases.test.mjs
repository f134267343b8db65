import { suite } from '../support/suite.mjs'
import { caseSuite } from './support/case-suite.mjs'
import { cases } from './support/cases.mjs'
import { fix, source } from './support/front-ends.mjs'
import { judgeStripped, runPlain } from './support/judge.mjs'

caseSuite('source to source', source)

const test = suite('a fix')
// A fix takes out the `await` of an import, and an import that was only dumped is the compiler's to drop.
const differing = ['dynamic-imports.js', 'import-only-dumped.ts']
for (const file of cases.filter(({ name }) => !differing.includes(name))) {
  test(file.name, async () => judgeStripped(fix(file, [{}]), await runPlain(fix, file)))
}
test.run()
