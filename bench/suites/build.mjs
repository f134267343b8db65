// Each file is compiled with and without us, back to back, in a fresh process, so our own loading counts.
import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { run } from '../../test/support/project.mjs'
import { realFiles } from '../../test/transform/support/real-files.mjs'
import { interleave, medians, ratios, report } from '../measure.mjs'

const require = createRequire(import.meta.url)
const fromSet = createRequire(new URL('../../fixtures/compilers/', import.meta.url))

const compilers = {
  Babel() {
    const { transformSync } = fromSet('@babel/core')
    const common = {
      configFile: false,
      babelrc: false,
      browserslistConfigFile: false,
      sourceType: 'unambiguous',
    }
    const presets = [fromSet('@babel/preset-typescript')]
    let plugins
    return ({ code, filename }, ours) => {
      if (ours) plugins ??= [require('dumpdie/babel-plugin')]
      return transformSync(code, { ...common, filename, presets, plugins: ours ? plugins : undefined }).code
    }
  },
  tsc() {
    const ts = fromSet('typescript')
    const compilerOptions = { module: 'commonjs', target: 'es2022' }
    let before
    return ({ code, filename }, ours) => {
      if (ours) before ??= [require('dumpdie/ts-transformer')(undefined, {}, { ts })]
      return ts.transpileModule(code, {
        fileName: filename,
        compilerOptions,
        transformers: ours ? { before } : {},
      }).outputText
    }
  },
}

function timeBuilds(compile) {
  const compiles = (file) => {
    try {
      return compile(file, false) !== undefined
    } catch {
      return false
    }
  }
  const files = realFiles(1200)
    .map(({ code }, index) => ({ code, filename: `src/file${index}.ts` }))
    .filter(compiles)
    .slice(0, 1000)
  assert.equal(files.length, 1000)
  const spent = { plain: 0, ours: 0 }
  for (const [index, file] of files.entries()) {
    const calls = index % 100 === 0
    if (calls) file.code += '\n;dump(globalThis.user)\n'
    for (const ours of index % 2 === Math.floor(index / 100) % 2 ? [false, true] : [true, false]) {
      const start = performance.now()
      const output = compile(file, ours)
      spent[ours ? 'ours' : 'plain'] += performance.now() - start
      if (calls) assert.equal(output.includes('dumpdie/runtime'), ours)
    }
  }
  return spent
}

if (process.argv[2]) console.log(JSON.stringify(timeBuilds(compilers[process.argv[2]]())))
else {
  for (const name of Object.keys(compilers)) {
    const once = async () => {
      const { code, stdout, stderr } = await run([import.meta.filename, name])
      assert.equal(code, 0, stderr)
      return JSON.parse(stdout)
    }
    const { runs } = await interleave({ runs: once }, 3)
    const [ours, plain] = ['ours', 'plain'].map((key) => runs.map((spent) => spent[key]))
    const work = `${name} on 1,000 real files, 1% with calls, with ÷ without`
    report(work, ratios(ours, plain), { max: 1.03 }, medians('ms', { ours, plain }))
  }
}
