// The projects of fixtures/toolchains as a user would have them, and what each should print.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { root } from '../../../scripts/paths.mjs'
import { project, run } from '../../support/project.mjs'

const SET = 'fixtures/toolchains'
const readManifest = (folder) => JSON.parse(fs.readFileSync(join(root, folder, 'package.json'), 'utf8'))
const { dependencies } = readManifest(SET)
const links = {
  ...Object.fromEntries(Object.keys(dependencies).map((name) => [name, `${SET}/node_modules/${name}`])),
  esbuild: 'node_modules/esbuild',
  koa: 'node_modules/koa',
}

export const toolPath = (path) => join(root, SET, 'node_modules', path)

/** Tools treat a package inside node_modules differently from a link to a folder outside. */
function install(folder) {
  const target = join(folder, 'node_modules/dumpdie')
  fs.rmSync(target)
  const filter = (path) => !/\.\d+$/.test(path)
  for (const name of ['dist', 'package.json'])
    fs.cpSync(join(root, name), join(target, name), { recursive: true, filter })
  const own = readManifest('.')
  for (const name of Object.keys({ ...own.dependencies, ...own.optionalDependencies })) {
    const link = join(target, 'node_modules', name)
    fs.mkdirSync(dirname(link), { recursive: true })
    fs.symlinkSync(join(root, 'node_modules', name), link, 'junction')
  }
}

/** A copy of one project, or with no `name` an empty one, with `files` added and every tool at hand. */
export function consumer(name, { type = 'module', files, tools, installed } = {}) {
  const folder = project({ 'package.json': JSON.stringify({ type }), ...files }, { ...links, ...tools })
  if (name) fs.cpSync(join(root, SET, 'projects', name), folder, { recursive: true, force: false })
  if (installed) install(folder)
  return folder
}

/** Runs Node in `folder`, and fails unless it exits with 0. */
export async function succeed(folder, args, options) {
  const result = await run(args, { cwd: folder, ...options, env: { NO_COLOR: '1', ...options?.env } })
  assert.equal(result.code, 0, `${args.join(' ')}\n${result.stdout}${result.stderr}`)
  return result
}

/** The heading of each dump that went to a terminal, as `name @ file:line`. */
export const headings = (stderr) =>
  [...stderr.matchAll(/^(\S.*?) {2}(\S+:\d+)$/gm)].map(([, name, place]) => `${name} @ ${place}`)

export const SHOP_DUMPS = [
  "'no module syntax' @ src/plain.js:1",
  'user as User @ src/main.ts:11',
  'onlyDumped @ src/cart.ts:3',
  'price * quantity @ src/cart.ts:7',
  'count + count @ src/legacy.cjs:1',
]

export const SHOP_RESULT = /^total 12, double 42$/m

/** What the shop's main.ts prints in development: its five dumps, of a line each, and not a line more. */
export function assertShopDumps({ stdout, stderr }) {
  assert.match(stdout, SHOP_RESULT)
  assert.deepEqual(headings(stderr), SHOP_DUMPS)
  assert.equal(stderr.split('\n').filter(Boolean).length, SHOP_DUMPS.length * 2, stderr)
}

export function assertShopSilent({ stdout, stderr }) {
  assert.match(stdout, SHOP_RESULT)
  assert.equal(stderr, '')
}

/** The text of every script below a folder. */
export function scriptsIn(folder) {
  const names = fs.readdirSync(folder, { recursive: true }).filter((name) => /\.[cm]?js$/.test(name))
  assert.ok(names.length, `no script in ${relative(root, folder)}`)
  return names.map((name) => fs.readFileSync(join(folder, name), 'utf8')).join('\n')
}
