import assert from 'node:assert/strict'
import { property } from '../support/property.mjs'
import { suite } from '../support/suite.mjs'
import { execute } from './support/execute.mjs'
import { babel, fix, source, typescript } from './support/front-ends.mjs'
import { judgeAnnotated, judgeStripped } from './support/judge.mjs'
import { programs } from './support/programs.mjs'

const test = suite('generated programs')
const filename = '/project/program.mjs'
const runAsWritten = (code) => execute({ code, format: 'module' }, { globals: true })

const frontEnds = [
  ['source to source', source, 150],
  ['Babel', babel('.'), 50],
  ['TypeScript', typescript('.', 'esnext', 'es2019'), 50],
]

for (const [title, compile, runs] of frontEnds) {
  test(`${title}: both builds have the effects of the source, in its order`, () =>
    property(
      [programs],
      async (code) => {
        const plain = await runAsWritten(code)
        await judgeStripped(compile({ code, filename }, [{ strip: true }]), plain)
        const calls = await judgeAnnotated(compile({ code, filename }, [{ strip: false }]), plain)
        for (const { site } of calls) {
          const from = code
            .split('\n')
            .slice(site.line - 1)
            .join('\n')
            .slice(site.column - 1)
          assert.match(from, /^\(?(?:globalThis\.)?(?:dump|dd)\b/)
          for (const text of site.args) assert.ok(from.includes(text))
        }
      },
      { runs },
    ))
}

test('a fix has the effects of the source, in its order', () =>
  property(
    [programs],
    async (code) => judgeStripped(fix({ code, filename }, [{}]), await runAsWritten(code)),
    {
      runs: 150,
    },
  ))

test('source to source keeps each line on its number', () =>
  property(
    [programs],
    (code) => {
      const lastLine = (text) => text.split('\n').lastIndexOf('log(n, kept)')
      for (const strip of [false, true]) {
        assert.equal(lastLine(source({ code, filename }, [{ strip }]).code), lastLine(code))
      }
    },
    { runs: 100 },
  ))

test.run()
