import assert from 'node:assert/strict'
import { suite } from '../../support/suite.mjs'
import { cases, casesFolder } from './cases.mjs'
import { describeCall, judgeAnnotated, judgeStripped, runPlain } from './judge.mjs'

const withoutNotes = (code) => code.replace(/^\s*\/\/>.*/gm, '')

/** Runs every case of fixtures/transform through one front end, in both modes, and executes what comes out. */
export function caseSuite(title, compile, options) {
  const test = suite(title, options)
  for (const file of cases) {
    test(file.name, async () => {
      const plain = await runPlain(compile, file)
      const [annotate, strip] = [false, true].map((strip) => ({ root: casesFolder, strip }))

      const annotated = compile(file, [annotate])
      const calls = await judgeAnnotated(annotated, plain)
      assert.deepEqual(calls.map(describeCall).sort(), file.dumps.toSorted())
      for (const { site } of calls) assert.equal(site.file, file.name)
      assert.ok(!annotated.code.includes(casesFolder))
      assert.equal(compile(file, [annotate, annotate]).code, annotated.code)

      const stripped = compile(file, [strip])
      await judgeStripped(stripped, plain)
      assert.equal(
        /["']dumpdie/.test(withoutNotes(stripped.code)),
        file.code.includes('profile'),
        stripped.code,
      )
      assert.equal(compile(file, [strip, strip]).code, stripped.code)
    })
  }
  test.run()
}
