// Builds dist/. With --quick it does not check types, and leaves files whose source is gone.
import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { build } from 'esbuild'
import { browserEntries, entries, entryFiles } from './entries.mjs'
import { root, tsc } from './paths.mjs'

const quick = process.argv.includes('--quick')
const dist = join(root, 'dist')
const common = { absWorkingDir: root, write: false, logLevel: 'error' }
const written = new Set()

/** Replaces a file in one step, so a test that is running never loads half of it. */
function emit(path, text) {
  written.add(path)
  if (fs.existsSync(path) && fs.readFileSync(path, 'utf8') === text) return
  fs.mkdirSync(dirname(path), { recursive: true })
  fs.writeFileSync(`${path}.${process.pid}`, text, { mode: text.startsWith('#!') ? 0o755 : 0o644 })
  fs.renameSync(`${path}.${process.pid}`, path)
}

const filesBelow = (folder) =>
  fs.readdirSync(folder, { recursive: true }).filter((name) => fs.statSync(join(folder, name)).isFile())

/** Emits a declaration file and those that it leads to. The others describe nothing that a user can import. */
function emitDeclarations(from, name) {
  if (written.has(join(dist, name)) || !fs.existsSync(join(from, name))) return
  const text = fs.readFileSync(join(from, name), 'utf8')
  emit(join(dist, name), text)
  for (const [, path] of text.matchAll(/(?:from |import\(?\s*)['"](\.[^'"]*)['"]/g)) {
    for (const ending of ['.d.ts', '/index.d.ts']) emitDeclarations(from, join(dirname(name), path + ending))
  }
}

/** One CommonJS file for each source file: what a feature does not `require` is never read. */
function compile() {
  const out = fs.mkdtempSync(join(tmpdir(), 'dumpdie-build-'))
  const flags = ['--noEmit', 'false', '--declaration', '--outDir', out, ...(quick ? ['--noCheck'] : [])]
  const { status } = spawnSync(process.execPath, [tsc, ...flags], { cwd: root, stdio: ['ignore', 2, 2] })
  for (const name of filesBelow(out)) {
    if (name.endsWith('.js')) emit(join(dist, name), fs.readFileSync(join(out, name), 'utf8'))
  }
  for (const source of Object.values(entries)) emitDeclarations(out, source.replace(/ts$/, 'd.ts'))
  fs.rmSync(out, { recursive: true })
  return status === 0
}

/** Page assets become strings in a module, so they survive a user's bundler. */
async function bundleAssets(file) {
  const { outputFiles } = await build({
    ...common,
    entryPoints: [file],
    outdir: dist,
    bundle: true,
    minify: true,
    format: 'iife',
    target: ['chrome111', 'firefox115', 'safari16.4'],
    tsconfig: 'tsconfig.browser.json',
  })
  const textOf = (ending) => outputFiles.find(({ path }) => path.endsWith(ending))?.text.trim() ?? ''
  const [script, style] = [textOf('.js'), textOf('.css')].map((text) => JSON.stringify(text))
  const path = join(dist, file.replace(/\.entry\.tsx?$/, '.bundle.js'))
  emit(path, `exports.script = ${script}\nexports.style = ${style}\n`)
}

async function writeEntry(name) {
  const { metafile } = await build({
    ...common,
    outdir: dist,
    // As a file of this CommonJS package, an entry that exports nothing would be given a default export.
    stdin: { contents: fs.readFileSync(join(root, entries[name])), loader: 'ts' },
    format: 'esm',
    metafile: true,
  })
  const files = entryFiles(name, Object.values(metafile.outputs)[0].exports)
  for (const [ending, text] of Object.entries(files)) emit(join(dist, 'entries', `${name}.${ending}`), text)
}

/** A real ES module, since Vite's server and plain Rollup read no CommonJS. */
async function writeBrowserEntry([name, { source, typedAs }]) {
  const sharedIndex = {
    name: 'shared-index',
    setup: ({ onResolve }) =>
      onResolve({ filter: /^\.\/index$/ }, () => ({ path: 'dumpdie', external: true })),
  }
  const options = { ...common, entryPoints: [source], bundle: true, target: 'es2020', plugins: [sharedIndex] }
  for (const [format, m] of Object.entries({ esm: 'm', cjs: '' })) {
    const { outputFiles } = await build({ ...options, format })
    const types = typedAs.map((entry) => `export * from './${entry}.${m}js'\n`)
    emit(join(dist, 'entries', `${name}.${m}js`), outputFiles[0].text)
    emit(join(dist, 'entries', `${name}.d.${m}ts`), types.join(''))
  }
}

// What the loader kept for the example app was made by the last build's rules.
fs.rmSync(join(root, 'node_modules/.cache/dumpdie'), { recursive: true, force: true })
const compiled = compile()
const assets = filesBelow(join(root, 'runtime')).filter((name) => /\.entry\.tsx?$/.test(name))
const results = await Promise.allSettled([
  ...assets.map((name) => bundleAssets(join('runtime', name))),
  ...Object.keys(entries).map(writeEntry),
  ...Object.entries(browserEntries).map(writeBrowserEntry),
])
const failures = results.filter(({ status }) => status === 'rejected')
// esbuild has printed its own errors.
for (const { reason } of failures) if (!reason.errors) console.error(reason)
if (failures.length || !compiled) process.exitCode = 1
else if (!quick)
  for (const name of filesBelow(dist)) if (!written.has(join(dist, name))) fs.rmSync(join(dist, name))
