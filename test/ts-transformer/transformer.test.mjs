import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import transformer from 'dumpdie/ts-transformer'
import { needs, nodeBinary } from '../support/needs.mjs'
import { project, run } from '../support/project.mjs'
import { suite } from '../support/suite.mjs'
import { execute } from '../transform/support/execute.mjs'
import { compilers, requireFrom } from '../transform/support/front-ends.mjs'
import { assertMapsBack, mappedSource } from '../transform/support/maps.mjs'

const test = suite('the TypeScript transformer')
const ts = requireFrom('typescript-5')('typescript')
const compile = (code, entry, compilerOptions, fileName = 'src/a.ts') =>
  ts.transpileModule(code, {
    fileName,
    compilerOptions: { target: 'es2022', ...compilerOptions },
    transformers: { before: [transformer(undefined, entry, { ts })] },
  })

test("takes our options among ts-patch's, and refuses others", () => {
  const entry = { transform: 'dumpdie/ts-transformer', type: 'program', after: false }
  assert.match(compile('dump(a)', { ...entry, root: 'src' }).outputText, /file: "a\.ts"/)
  assert.equal(compile('dump(a)', { ...entry, exclude: 'src' }).outputText, 'dump(a);\n')
  assert.throws(() => compile('', { ...entry, stip: true }), /unknown option "stip". Did you mean "strip"/)
  assert.throws(() => compile('', { ...entry, after: true }), /Remove "after"/)
})

test('source maps stay true', () => {
  for (const strip of [false, true]) {
    const { outputText, sourceMapText } = compile(mappedSource, { strip }, { sourceMap: true })
    assertMapsBack(outputText, sourceMapText)
  }
})

test('a strip build does not pass over a file that it cannot parse', () => {
  assert.throws(() => compile('dump(1); const = 2', { strip: true }), /cannot strip src\/a\.ts/)
  assert.match(compile('dump(1); const = 2', { strip: false }).outputText, /^dump\(1\)/)
})

const loaders = {
  amd: 'const define = (names, body) => body(require, exports, ...names.slice(2).map(require));',
  system: `const System = { register(names, declare) {
    const { setters, execute } = declare(() => {})
    names.forEach((name, index) => setters[index](require(name)))
    execute()
  } };`,
}
const settings = [
  ...['none', 'commonjs', 'amd', 'umd', 'system'].map((module) => [module, 'a.ts', 'commonjs']),
  ...['es2015', 'es2022', 'esnext', 'preserve'].map((module) => [module, 'a.ts', 'module']),
  ...['node16', 'node20', 'nodenext', 'preserve'].map((module) => [module, 'a.mts', 'module']),
  ...['node16', 'node20', 'nodenext'].map((module) => [module, 'a.cts', 'commonjs']),
]
for (const [module, name, format] of settings) {
  test(`a script and a module run with "module": "${module}" in ${name}`, async () => {
    for (const [head, target] of [
      ['', 'es2022'],
      ['export {}', 'es2022'],
      ["import { dump } from 'dumpdie'", 'es5'],
    ]) {
      const { outputText } = compile(`${head}\nlog(dump(1 + 1))`, { strip: false }, { module, target }, name)
      const { effects, calls } = await execute({ code: (loaders[module] ?? '') + outputText, format })
      assert.deepEqual(
        [effects, calls[0].site],
        [['[ 2 ]'], { file: name, line: 2, column: 5, args: ['1 + 1'] }],
      )
    }
  })
}

const patched = [
  ['5.9', 'typescript-5', 'commonjs', {}],
  // ts-patch 4 asks for Node 22.
  ['6', '.', 'module', { command: nodeBinary(24), skip: needs.nodes }],
]
for (const [version, folder, type, { command, skip }] of patched) {
  test(
    `tspc of TypeScript ${version} builds a ${type} project for development and production`,
    async () => {
      const compilerOptions = {
        ...{
          module: 'nodenext',
          target: 'es2022',
          lib: ['es5'],
          types: [],
          strict: true,
          skipLibCheck: true,
        },
        ...{ rootDir: 'src', outDir: 'out', plugins: [{ transform: 'dumpdie/ts-transformer' }] },
      }
      const cwd = project(
        {
          'package.json': JSON.stringify({ type }),
          'tsconfig.json': JSON.stringify({ compilerOptions }),
          'src/ambient.d.ts':
            'declare function dd<T>(value: T): T\ndeclare const console: { log(a: unknown): void }',
          'src/user.ts': "export interface User { name: string }\nexport const user: User = { name: 'Ada' }",
          'src/app.ts':
            "\uFEFFimport { type User, user } from './user.js'\r\nconsole.log(dd<User>(user).name)",
        },
        { typescript: join('fixtures/compilers', folder, 'node_modules/typescript') },
      )
      const buildAndRun = async (env) => {
        const built = await run([join(compilers, folder, 'node_modules/ts-patch/bin/tspc.js')], {
          cwd,
          command,
          env,
        })
        assert.equal(built.code, 0, built.stdout + built.stderr)
        return run(['out/app.js'], { cwd })
      }
      const { code, stderr } = await buildAndRun({})
      assert.equal(code, 1)
      for (const part of ['user', 'src/app.ts:2', 'Ada']) assert.ok(stderr.includes(part), stderr)
      assert.equal((await buildAndRun({ NODE_ENV: 'production' })).stdout, 'Ada\n')
      assert.doesNotMatch(readFileSync(join(cwd, 'out/app.js'), 'utf8'), /dumpdie|\bdd\b/)
    },
    { skip },
  )
}

test.run()
