// Each front end turns `{ code, filename }` into `{ code, format }` that Node can run. `plugins` lists the
// options of each run of ours: with none, the compiler works alone.
import { createRequire } from 'node:module'
import { join } from 'node:path'
import babelPlugin from 'dumpdie/babel-plugin'
import transformer from 'dumpdie/ts-transformer'
import { transformSync } from 'esbuild'
import { transformSource } from '../../../dist/transform/source/index.js'
import { findLeftovers } from '../../../dist/transform/source/leftovers.js'
import { root } from '../../../scripts/paths.mjs'

export const compilers = join(root, 'fixtures/compilers')

/** Loads from the set's root (Babel 7, TypeScript 6), or from its `babel-8` or `typescript-5`. */
export const requireFrom = (folder) => createRequire(join(compilers, folder, 'package.json'))

const formatOf = (filename) => (/\.c[jt]s$/.test(filename) ? 'commonjs' : 'module')

export const babel = (folder, env) => (file, plugins) => {
  const load = requireFrom(folder)
  const preset = (name, options) => [load.resolve(`@babel/preset-${name}`), options]
  const { code } = load('@babel/core').transformSync(file.code, {
    filename: file.filename,
    configFile: false,
    babelrc: false,
    browserslistConfigFile: false,
    plugins: plugins.map((options, index) => [babelPlugin, options, `run ${index}`]),
    presets: [
      ...(env ? [preset('env', { targets: 'ie 11', modules: 'commonjs' })] : []),
      ...(file.filename.endsWith('x') ? [preset('react', { runtime: 'classic', development: false })] : []),
      preset('typescript', { onlyRemoveTypeImports: false }),
    ],
  })
  return { code, format: env ? 'commonjs' : formatOf(file.filename) }
}

export const typescript = (folder, module, target) => (file, plugins) => {
  const ts = requireFrom(folder)('typescript')
  const { outputText } = ts.transpileModule(file.code, {
    fileName: file.filename,
    compilerOptions: { module, target, jsx: 'react', downlevelIteration: true },
    transformers: { before: plugins.map((options) => transformer(undefined, options, { ts })) },
  })
  return { code: outputText, format: module === 'commonjs' ? module : formatOf(file.filename) }
}

function withoutTypes(code, filename) {
  const loader = /\.(tsx?)$/.exec(filename)?.[1]
  return { code: loader ? transformSync(code, { loader }).code : code, format: formatOf(filename) }
}

export function source({ code, filename }, plugins) {
  const apply = (text, options) => transformSource(text, filename, options)?.code ?? text
  return withoutTypes(plugins.reduce(apply, code), filename)
}

export const fix = ({ code, filename }, plugins) =>
  withoutTypes(
    plugins.reduce((text) => findLeftovers(text, filename).remove(), code),
    filename,
  )
