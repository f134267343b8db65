import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path'
import * as is from '../runtime/options/rules'

/** A glob or a RegExp, tested against a file's path below `root`. A glob that names a folder covers its files. */
export type FilePattern = string | RegExp

/** The options of every front end. */
export interface TransformOptions {
  /** Remove the calls. Default: the tool's production mode, else `NODE_ENV=production`. */
  strip?: boolean
  /** The folder that file names are shown relative to. Default: the working directory. */
  root?: string
  /** Rewrite only these files. Default: all. */
  include?: FilePattern | FilePattern[]
  /** Leave these files as they are. Default: `node_modules`. */
  exclude?: FilePattern | FilePattern[]
}

const pattern = is.either(is.text, is.regExp)
const patterns = is.either(pattern, is.listOf(pattern))

export const transformRules: is.Rules<TransformOptions> = {
  strip: is.boolean,
  root: is.text,
  include: patterns,
  exclude: patterns,
}

/** Throws a TypeError that names an unknown or ill-typed option. */
export function checkTransformOptions(options: unknown = {}): TransformOptions {
  is.checkOptions(transformRules, options)
  return options as TransformOptions
}

/** Whether to strip. `production` is the tool's own mode, where it has one. */
export function stripsCalls({ strip }: TransformOptions, production?: boolean): boolean {
  return strip ?? production ?? process.env.NODE_ENV === 'production'
}

const slashed = (path: string): string => (sep === '/' ? path : path.replaceAll(sep, '/'))

const UNRESOLVED = /[\\/]\.{0,2}(?:[\\/]|$)/

/** Nearly every file is plainly below the root, and `resolve` and `relative` would be most of what it costs. */
const isPlainlyBelow = (filename: string, root: string): boolean =>
  filename.startsWith(root) && filename[root.length] === sep && isAbsolute(root) && !UNRESOLVED.test(filename)

/** A file as call sites name it: relative to `root`, with `/`. */
export function siteFile(filename: string, root = '.'): string {
  if (isPlainlyBelow(filename, root)) return slashed(filename.slice(root.length + 1))
  const path = relative(root, resolve(root, filename))
  // Nothing relative leads to another Windows drive.
  return isAbsolute(path) ? basename(path) : slashed(path)
}

const globs = new Map<string, (path: string) => boolean>()

function compileGlob(glob: string): (path: string) => boolean {
  const picomatch = require('picomatch') as typeof import('picomatch')
  const bare = glob.replace(/\/+$/, '')
  const placed = bare.includes('/') ? bare : `**/${bare}`
  const test = picomatch([placed, `${placed}/**`], { dot: true })
  // `**` does not match `..`, and a file beside the root is still in `node_modules` or still a `*.test.ts`.
  return placed.startsWith('**') ? (path) => test(path.replace(/^(?:\.\.\/)+/, '')) : test
}

function matchesGlob(given: string, path: string, root: string): boolean {
  const folder = join(resolve(root, given), sep)
  // No glob stands for the root, or for a folder above it.
  if ((resolve(root) + sep).startsWith(folder)) return resolve(root, path).startsWith(folder)
  const glob = isAbsolute(given) ? `./${siteFile(given, root)}` : given
  const test = globs.get(glob) ?? compileGlob(glob)
  globs.set(glob, test)
  return test(path)
}

function matches(given: FilePattern | FilePattern[], path: string, root: string): boolean {
  return (Array.isArray(given) ? given : [given]).some((item) => {
    if (typeof item === 'string') return matchesGlob(item, path, root)
    // `search` ignores the `lastIndex` that a global RegExp carries from file to file.
    return path.search(item) >= 0 || `/${path}`.search(item) >= 0
  })
}

const OWN_FOLDER = dirname(__dirname) + sep

/** Whether `include` and `exclude` let a file be rewritten. */
export function selectsFile(filename: string, options: TransformOptions): boolean {
  const { root = '.', include, exclude = /\/node_modules\// } = options
  // A linked copy of this package lies outside node_modules.
  if ((isPlainlyBelow(filename, root) ? filename : resolve(root, filename)).startsWith(OWN_FOLDER))
    return false
  const path = siteFile(filename, root)
  return (include === undefined || matches(include, path, root)) && !matches(exclude, path, root)
}
