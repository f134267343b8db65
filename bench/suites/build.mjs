// Each file is compiled with and without us, back to back, in a fresh process, so our own loading counts.
// The collector's pauses are left out: they last up to half a second, and fall on either side by chance.
import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { GCProfiler } from 'node:v8'
import { project, run } from '../../test/support/project.mjs'
import { realFiles } from '../../test/transform/support/real-files.mjs'
import { interleave, medians, ratios, report } from '../measure.mjs'

const require = createRequire(import.meta.url)
const fromSet = createRequire(new URL('../../fixtures/compilers/', import.meta.url))
const hasCalls = (index) => index % 100 === 0
const timed = (work) => {
  const start = performance.now()
  const collector = new GCProfiler()
  collector.start()
  const result = work()
  const pausedMs = collector.stop().statistics.reduce((sum, { cost }) => sum + cost / 1000, 0)
  return { result, ms: performance.now() - start - pausedMs }
}

const babel =
  (...presets) =>
  () => {
    const { transformSync } = fromSet('@babel/core')
    const common = {
      configFile: false,
      babelrc: false,
      browserslistConfigFile: false,
      targets: 'node 20',
      presets: presets.map(fromSet),
    }
    let plugins
    return ({ code, filename }, ours) => {
      if (ours) plugins ??= [require('dumpdie/babel-plugin')]
      return transformSync(code, { ...common, filename, plugins: ours ? plugins : undefined }).code
    }
  }

/** Each does the work that both builds share, and gives the function that compiles one file. */
const compilers = {
  'Babel with preset-env and preset-typescript': babel('@babel/preset-env', '@babel/preset-typescript'),
  tsc(files, cwd) {
    const ts = fromSet('typescript')
    const options = {
      module: ts.ModuleKind.CommonJS,
      target: ts.ScriptTarget.ES2022,
      moduleDetection: ts.ModuleDetectionKind.Force,
      types: [],
    }
    const program = ts.createProgram(
      files.map(({ filename }) => join(cwd, filename)),
      options,
    )
    ts.getPreEmitDiagnostics(program)
    let before
    return ({ filename }, ours) => {
      if (ours) before ??= [require('dumpdie/ts-transformer')(program, {}, { ts })]
      let output
      const write = (_name, text) => (output = text)
      program.emit(
        program.getSourceFile(join(cwd, filename)),
        write,
        undefined,
        false,
        ours ? { before } : undefined,
      )
      return output
    }
  },
}

function timeBuilds(prepare, cwd) {
  const files = require(join(cwd, 'files.json'))
  const { result: compile, ms } = timed(() => prepare(files, cwd))
  // The compiler's own warming up is also shared.
  const shared = ms + timed(() => compile(files[1], false)).ms
  const spent = { plain: shared, ours: shared }
  for (const [index, file] of files.entries()) {
    for (const ours of index % 2 === Math.floor(index / 100) % 2 ? [false, true] : [true, false]) {
      const { result, ms } = timed(() => compile(file, ours))
      spent[ours ? 'ours' : 'plain'] += ms
      if (hasCalls(index)) assert.equal(result.includes('dumpdie/runtime'), ours)
    }
  }
  return spent
}

function chooseFiles() {
  const compile = babel('@babel/preset-typescript')()
  const isValid = (file) => {
    try {
      return Boolean(compile(file, false))
    } catch {
      return false
    }
  }
  const files = realFiles(1300)
    .map(({ code }, index) => ({ code, filename: `src/file${index}.ts` }))
    .filter(isValid)
    .slice(0, 1000)
  assert.equal(files.length, 1000)
  for (const [index, file] of files.entries()) if (hasCalls(index)) file.code += '\n;dump(globalThis.user)\n'
  return files
}

const [name, folder] = process.argv.slice(2)
if (name) console.log(JSON.stringify(timeBuilds(compilers[name], folder)))
else {
  const files = chooseFiles()
  const cwd = project({
    'files.json': JSON.stringify(files),
    ...Object.fromEntries(files.map(({ filename, code }) => [filename, code])),
  })
  for (const name of Object.keys(compilers)) {
    const once = async () => {
      const { code, stdout, stderr } = await run([import.meta.filename, name, cwd], { cwd })
      assert.equal(code, 0, stderr)
      return JSON.parse(stdout)
    }
    const { runs } = await interleave({ runs: once }, 5)
    const [ours, plain] = ['ours', 'plain'].map((key) => runs.map((spent) => spent[key]))
    const work = `${name}, 1,000 real files, 1% with calls, with ÷ without`
    report(work, ratios(ours, plain), { max: 1.03 }, medians('ms', { ours, plain }))
  }
}
