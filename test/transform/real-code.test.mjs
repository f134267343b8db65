import assert from 'node:assert/strict'
import babelPlugin from 'dumpdie/babel-plugin'
import transformer from 'dumpdie/ts-transformer'
import { mayHoldCalls } from '../../dist/transform/mentions.js'
import { transformSource } from '../../dist/transform/source/index.js'
import { suite } from '../support/suite.mjs'
import { requireFrom } from './support/front-ends.mjs'
import { realFiles } from './support/real-code.mjs'

const test = suite('real code')
const [babel, ts] = ['@babel/core', 'typescript'].map(requireFrom('.'))
const files = realFiles()
const scale = Number(process.env.DUMPDIE_RUNS_SCALE ?? 1)

/** Each of our front ends, as a function that says whether it changed a file. Undefined: the compiler refused it. */
const frontEnds = {
  source: ({ code, filename }, options) => transformSource(code, filename, options) !== undefined,
  Babel({ code, filename }, options) {
    const plugins = /tsx?$/.test(filename) ? ['typescript'] : ['jsx']
    const parserOpts = { plugins, allowReturnOutsideFunction: true }
    const settings = { filename, configFile: false, babelrc: false, sourceType: 'unambiguous', parserOpts }
    let ast
    try {
      ast = babel.parseSync(code, settings)
    } catch {
      return undefined
    }
    const shape = () => {
      const types = []
      babel.types.traverseFast(ast, (node) => void types.push(node.type))
      return types.join()
    }
    const before = shape()
    const inPlace = { code: false, cloneInputAst: false, inputSourceMap: false }
    babel.transformFromAstSync(ast, code, { ...settings, ...inPlace, plugins: [[babelPlugin, options]] })
    return shape() !== before
  },
  TypeScript({ code, filename }, options) {
    const file = ts.createSourceFile(filename, code, ts.ScriptTarget.Latest)
    return ts.transform(file, [transformer(undefined, options, { ts })]).transformed[0] !== file
  },
}

const everyNth = (list, count) => list.filter((_, index) => index % Math.ceil(list.length / count) === 0)
const small = files.filter(({ code }) => code.length < 4000)
const suspects = files.filter(({ code }) => mayHoldCalls(code))
/** The comment gets a file past the text test, so that the rules themselves meet its code. */
const withMention = ({ code, filename }) => ({ filename, code: `${code}\n// dump\n` })

test('there is enough of it', () => {
  assert.ok(files.length > 5000 && suspects.length > 10, `${files.length} files, ${suspects.length} suspect`)
})

for (const [title, changes] of Object.entries(frontEnds)) {
  test(`${title} changes no file that has none of our calls`, () => {
    const plain = title === 'source' ? files : everyNth(small, 2000 * scale)
    const sample = [...plain, ...suspects, ...everyNth(small, 300 * scale).map(withMention)]
    const changed = sample.filter((file, index) => changes(file, { exclude: [], strip: index % 2 === 0 }))
    assert.deepEqual(
      changed.map(({ filename }) => filename),
      [],
    )
  })

  test(`${title} finds a call added to a real file`, () => {
    const hosts = everyNth(
      small.filter(({ code }) => !/\bdump\b/.test(code)),
      100 * scale,
    )
    const missed = hosts.filter(({ code, filename }, index) => {
      const options = { exclude: [], strip: index % 2 === 0 }
      return changes({ filename, code: `${code}\n;dump(1)\n` }, options) === false
    })
    assert.deepEqual(
      missed.map(({ filename }) => filename),
      [],
    )
  })
}

test.run()
