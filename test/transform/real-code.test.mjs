import assert from 'node:assert/strict'
import babelPlugin from 'dumpdie/babel-plugin'
import transformer from 'dumpdie/ts-transformer'
import { transformSync } from 'esbuild'
import { mayHoldCalls } from '../../dist/transform/mentions.js'
import { transformSource } from '../../dist/transform/source/index.js'
import { suite } from '../support/suite.mjs'
import { requireFrom } from './support/front-ends.mjs'
import { withCalls } from './support/real-code.mjs'
import { everyNth, realFiles } from './support/real-files.mjs'

const test = suite('real code')
const [babel, ts] = ['@babel/core', 'typescript'].map(requireFrom('.'))
const scale = Number(process.env.DUMPDIE_RUNS_SCALE ?? 1)
const files = realFiles(8000 * scale)

const loaderOf = (filename) => /tsx?$/.exec(filename)?.[0] ?? 'jsx'
const syntaxOf = { jsx: ['jsx'], ts: ['typescript'], tsx: ['typescript', 'jsx'] }

/** Each gives the rewritten text, or undefined if it changed nothing. */
const frontEnds = {
  source: ({ code, filename }, options) => transformSource(code, filename, options)?.code,
  Babel({ code, filename }, options) {
    const shapes = []
    function noteShape({ ast }) {
      const types = []
      babel.types.traverseFast(ast, ({ type }) => void types.push(type))
      shapes.push(types.join())
    }
    const { ast } = babel.transformSync(code, {
      ...{ filename, configFile: false, babelrc: false, inputSourceMap: false, code: false, ast: true },
      sourceType: 'unambiguous',
      parserOpts: { plugins: syntaxOf[loaderOf(filename)], allowReturnOutsideFunction: true },
      plugins: [{ pre: noteShape, post: noteShape }, [babelPlugin, options]],
    })
    return shapes[0] === shapes[1]
      ? undefined
      : babel.transformFromAstSync(ast, code, { configFile: false, inputSourceMap: false }).code
  },
  TypeScript({ code, filename }, options) {
    const file = ts.createSourceFile(filename, code, ts.ScriptTarget.Latest, true)
    const [result] = ts.transform(file, [transformer(undefined, options, { ts })]).transformed
    return result === file ? undefined : ts.createPrinter().printFile(result)
  },
}
const modes = [false, true].map((strip) => ({ exclude: [], strip }))

const small = files.filter(({ code }) => code.length < 3000 && !code.includes('@flow'))
const suspects = files.filter(({ code }) => mayHoldCalls(code))
// The comment gets a file past the text test, so that the rules themselves meet its code.
const mentioning = everyNth(small, 200 * scale).map((file) => ({ ...file, code: `${file.code}\n// dump\n` }))
const typed = files.filter(({ filename, code }) => /tsx?$/.test(filename) && code.length < 8000)
const hosts = [...everyNth(small, 60 * scale), ...everyNth(typed, 20 * scale)]
  .filter(({ code }) => !mayHoldCalls(code))
  .map(withCalls)
  .filter(({ count }) => count > 0)

test('there is enough of it', () => {
  const counts = [files, small, suspects, hosts].map(({ length }) => length)
  assert.ok(counts[0] > 4000 && counts[1] > 2000 && counts[2] > 3 && counts[3] > 30, counts.join())
})

for (const [title, rewrite] of Object.entries(frontEnds)) {
  test(`${title} changes no file that has none of our calls`, () => {
    const plain = title === 'source' ? files : small.slice(0, 2000 * scale)
    const changed = [...plain, ...suspects, ...mentioning].filter(
      (file, index) => rewrite(file, modes[index % 2]) !== undefined,
    )
    assert.deepEqual(
      changed.map(({ filename }) => filename),
      [],
    )
  })

  test(`${title} finds each call added to a real file, and leaves valid code`, () => {
    for (const file of hosts) {
      const [annotated, stripped] = modes.map((options) => rewrite(file, options))
      assert.equal(annotated.split('_dumpdie.dumpAt(').length - 1, file.count, file.filename)
      assert.doesNotMatch(stripped, /\bdump\(/, file.filename)
      transformSync(stripped, { loader: loaderOf(file.filename), sourcefile: file.filename })
    }
  })
}

test.run()
