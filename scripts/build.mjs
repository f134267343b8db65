// Builds dist/. With --quick it leaves out the declarations and keeps what is there, for use between test runs.
import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { build } from 'esbuild'
import { browserEntries, entries, entryFiles } from './entries.mjs'
import { root, tsc } from './paths.mjs'

const quick = process.argv.includes('--quick')
const dist = join(root, 'dist')
const common = { absWorkingDir: root, write: false, logLevel: 'error' }
const forNode = { ...common, platform: 'node', target: 'node20', outdir: dist, outbase: root }

/** Replaces a file in one step, so a test that is running never loads half of it. */
function emit(path, text) {
  if (fs.existsSync(path) && fs.readFileSync(path, 'utf8') === text) return
  fs.mkdirSync(dirname(path), { recursive: true })
  fs.writeFileSync(`${path}.${process.pid}`, text, { mode: text.startsWith('#!') ? 0o755 : 0o644 })
  fs.renameSync(`${path}.${process.pid}`, path)
}

function listSources() {
  const { include } = JSON.parse(fs.readFileSync(join(root, 'tsconfig.json'), 'utf8'))
  return include
    .filter((folder) => fs.existsSync(join(root, folder)))
    .flatMap((folder) =>
      fs.readdirSync(join(root, folder), { recursive: true }).map((file) => join(folder, file)),
    )
    .map((file) => file.replaceAll('\\', '/'))
    .filter((file) => /(?<!\.d)\.tsx?$/.test(file))
}

/** One output file a source file: what a feature does not `require` is never read. */
async function compile(file) {
  const { outputFiles } = await build({ ...forNode, entryPoints: [file], format: 'cjs' })
  for (const { path, text } of outputFiles) emit(path, text)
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
    ...forNode,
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

function writeDeclarations() {
  const flags = [
    '--noEmit',
    'false',
    '--declaration',
    '--emitDeclarationOnly',
    '--outDir',
    relative(root, dist),
  ]
  return spawnSync(process.execPath, [tsc, ...flags], { cwd: root, stdio: ['ignore', 2, 2] }).status === 0
}

if (!quick) fs.rmSync(dist, { recursive: true, force: true })
const sources = listSources()
const results = await Promise.allSettled([
  ...sources.filter((file) => !file.includes('/browser/')).map(compile),
  ...sources.filter((file) => /\.entry\.tsx?$/.test(file)).map(bundleAssets),
  ...Object.keys(entries).map(writeEntry),
  ...Object.entries(browserEntries).map(writeBrowserEntry),
])
const failures = results.filter(({ status }) => status === 'rejected')
// esbuild has printed its own errors.
for (const { reason } of failures) if (!reason.errors) console.error(reason)
if (failures.length || !(quick || writeDeclarations())) process.exitCode = 1
