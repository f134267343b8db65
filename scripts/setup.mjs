// Installs what is missing and builds. `test` and `bench` add the package sets that those need.
import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from './paths.mjs'

/** One compiles and the other is for Linux alone, so they are installed by hand, or by .ci/run. */
const OPTIONAL_SETS = ['native', 'nodes']

const readJson = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {})

function run(command, args, cwd) {
  const { status } = spawnSync(command, args, {
    cwd,
    stdio: 'inherit',
    shell: process.platform === 'win32' && command === 'npm',
  })
  if (status !== 0) process.exit(status ?? 1)
}

function install(folder) {
  const { packages } = readJson(join(folder, 'package-lock.json'))
  const isThere = ([path, { version, optional }]) =>
    !path || optional || readJson(join(folder, path, 'package.json')).version === version
  if (Object.entries(packages).every(isThere)) return
  run(
    'npm',
    ['ci', '--ignore-scripts', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error'],
    folder,
  )
}

const testSets = readdirSync(join(root, 'fixtures')).filter(
  (name) => existsSync(join(root, 'fixtures', name, 'package-lock.json')) && !OPTIONAL_SETS.includes(name),
)
const sets = { test: testSets, bench: ['peers', 'compilers'] }[process.argv[2]] ?? []

for (const folder of [root, ...sets.map((name) => join(root, 'fixtures', name))]) install(folder)
run(process.execPath, ['scripts/build.mjs'], root)
