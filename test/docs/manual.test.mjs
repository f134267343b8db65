import assert from 'node:assert/strict'
import fs from 'node:fs'
import { dirname, join } from 'node:path'
import { defaultSensitiveKeys } from '../../dist/runtime/dump/secret-keys.js'
import { inspectorRules, recordDefaults } from '../../dist/runtime/inspector/options.js'
import { sqlDefaults } from '../../dist/runtime/inspector/sql/options.js'
import { storeDefaults } from '../../dist/runtime/inspector/store/options.js'
import { resolveSettings } from '../../dist/runtime/options/settings.js'
import { profilerDefaults, profilerRules } from '../../dist/runtime/profiler/options.js'
import { root, tsc } from '../../scripts/paths.mjs'
import { project, run } from '../support/project.mjs'
import { suite } from '../support/suite.mjs'

const test = suite('the manual')
const pages = [
  'README.md',
  ...fs
    .readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]
const read = (page) => fs.readFileSync(join(root, page), 'utf8')
const samples = pages.flatMap((page) =>
  [...read(page).matchAll(/^```(\w*)\n(.*?)^```$/gms)].map(([, language, code], index) => ({
    page,
    language,
    code,
    index,
  })),
)

test('each code sample, and each form of call, type-checks against the package', async () => {
  const endings = { js: 'mjs', ts: 'mts' }
  const modules = samples.filter(({ language }) => language in endings)
  assert.ok(modules.length > 20)
  const files = modules.map(({ page, language, code, index }) => [
    `${page}.${index}.${endings[language]}`,
    code,
  ])
  files.push(['types.mts', fs.readFileSync(join(root, 'fixtures/types/calls.mts'))])
  const compilerOptions = {
    strict: true,
    // JavaScript samples have no annotations.
    noImplicitAny: false,
    checkJs: true,
    noEmit: true,
    skipLibCheck: true,
    module: 'nodenext',
    target: 'es2023',
    types: ['node', 'dumpdie/globals'],
  }
  const links = Object.fromEntries(
    ['@types', 'express', 'fastify', 'koa', 'pg', 'esbuild'].map((name) => [name, `node_modules/${name}`]),
  )
  const cwd = project(
    { ...Object.fromEntries(files), 'tsconfig.json': JSON.stringify({ compilerOptions }) },
    links,
  )
  const { code, stdout } = await run([tsc], { cwd })
  assert.deepEqual({ code, stdout }, { code: 0, stdout: '' })
})

test('each JSON sample parses', () => {
  for (const { page, language, code } of samples)
    if (language === 'json') assert.doesNotThrow(() => JSON.parse(code), page)
})

test('each link leads to a file and a heading, and the README lists every page', () => {
  const anchor = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-')
  for (const page of pages) {
    const prose = read(page)
      .replace(/^```.*?^```$/gms, '')
      .replace(/`[^`\n]*`/g, '')
    for (const [link, file, hash] of prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)) {
      const target = file ? join(dirname(page), file) : page
      assert.ok(fs.existsSync(join(root, target)), `${page}: ${link}`)
      if (!hash) continue
      const anchors = [...read(target).matchAll(/^#+ (.+)$/gm)].map(([, heading]) => anchor(heading))
      assert.ok(anchors.includes(hash), `${page}: ${link}`)
    }
    assert.ok(page === 'README.md' || read('README.md').includes(`(${page})`), page)
  }
})

const { params: _, ...profilerScalars } = profilerDefaults
const { sensitiveKeys: __, ...recordScalars } = recordDefaults
const groups = {
  dump: [resolveSettings().dump, resolveSettings().dump],
  inspector: [inspectorRules, { ...recordScalars, ...sqlDefaults, ...storeDefaults }],
  profiler: [profilerRules, profilerScalars],
}

for (const [group, [options, defaults]] of Object.entries(groups)) {
  test(`the reference has each option of ${group}, with its default`, () => {
    const section = read('docs/options.md').split(`\n## ${group}\n`)[1].split('\n## ')[0]
    const rows = Object.fromEntries(
      [...section.matchAll(/^\| `(\w+)` +\|([^|]*)\|/gm)].map(([, name, cell]) => [name, cell.trim()]),
    )
    assert.deepEqual(Object.keys(rows).sort(), Object.keys(options).sort())
    for (const [name, value] of Object.entries(defaults))
      assert.equal(rows[name], `\`${JSON.stringify(value)}\``, name)
  })
}

test('the reference lists the default secret words', () => {
  const listed = /The default secret words are (.*?)\.\n/s.exec(read('docs/options.md'))[1]
  assert.deepEqual(
    [...listed.matchAll(/`(.+?)`/g)].map(([, word]) => word),
    defaultSensitiveKeys,
  )
})

test.run()
