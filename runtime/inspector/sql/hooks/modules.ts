import { existsSync } from 'node:fs'
import Module, { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { warn } from '../../../warn'
import type { Loose } from '../context'
import { installedCopies, manifestOf } from './packages'
import type { Target } from './target'
import { wrapOwn } from './wrap'

const IN_PACKAGE = /^(.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+)[\\/](.+)$/

// Not the plain `require`, which a bundler would have replaced.
const requireIn = (folder: string): NodeJS.Require => createRequire(join(folder, 'package.json'))
const isEsm = (target: Target, folder: string): boolean =>
  Boolean(target.esm) && (manifestOf(folder).type === 'module' || target.files[0].endsWith('.mjs'))

function apply(target: Target, exports: () => unknown[]): void {
  try {
    target.patch(...exports())
  } catch (error) {
    warn(`cannot watch the queries of ${target.package}`, error)
  }
}

function patchLoaded(byFile: Map<string, Target[]>, filename: string, exports: unknown): void {
  const [, folder, rest] = IN_PACKAGE.exec(filename) ?? []
  if (!folder || !rest) return
  for (const target of byFile.get(rest.endsWith('.node') ? '*.node' : rest.replaceAll('\\', '/')) ?? []) {
    // An import puts a file in the cache before it has run.
    const hasRun = typeof exports === 'function' || Object.getOwnPropertyNames(exports ?? {}).length > 0
    if (!hasRun || manifestOf(folder).name !== target.package) continue
    apply(target, () => [exports, ...target.files.slice(1).map((file) => requireIn(folder)(`./${file}`))])
  }
}

/** CommonJS files show in a cache and pass a hook, however they were asked for. We never load them first. */
function watchCommonJs(targets: Target[]): void {
  const byFile = new Map<string, Target[]>()
  for (const target of targets) byFile.set(target.files[0], [...(byFile.get(target.files[0]) ?? []), target])
  wrapOwn(Module.prototype, 'load', (module, load, args) => {
    const result = load.apply(module, args)
    patchLoaded(byFile, String(args[0]), module.exports)
    return result
  })
  const { cache } = requireIn(process.cwd())
  const scan = (): void => {
    for (const filename of Object.keys(cache)) patchLoaded(byFile, filename, cache[filename]?.exports)
  }
  scan()
  // Where a loader hook gives CommonJS its source, Node runs it without `load`.
  setImmediate(scan).unref()
}

/** Node tells nobody which ES modules it has loaded, so we load them too, and get the app's very classes. */
function loadEsm(target: Target, folder: string): void {
  const paths = target.files.map((file) => join(folder, file))
  let required: Loose[] | undefined
  try {
    required = paths.map((path) => requireIn(folder)(path))
  } catch {
    // The app is in the midst of importing it, which `import()` waits for.
  }
  if (required) apply(target, () => required)
  // Under tsx, `require` gives a copy of its own.
  Promise.all(
    paths.map((path) => import(/* webpackIgnore: true */ /* @vite-ignore */ pathToFileURL(path).href)),
  ).then(
    (imported) => apply(target, () => imported),
    (error) => required ?? warn(`cannot watch the queries of ${target.package}`, error),
  )
}

/** Jest's module system has no hook, so there we load what the test may ask for later. */
function loadForJest(target: Target, folder: string): void {
  let exports: unknown[]
  try {
    exports = target.files.map((file) => requireIn(folder)(`./${file}`))
  } catch {
    // It will fail for the test too, if the test wants it.
    return
  }
  apply(target, () => exports)
}

/** Patches each target in every copy of its package, whether the app has loaded that already or does so later. */
export function patchPackages(targets: Target[]): void {
  watchCommonJs(targets)
  // Jest hands out a subclass of Module.
  const inJest = Object.getPrototypeOf(Module) !== Function.prototype && 'JEST_WORKER_ID' in process.env
  const wanted = inJest ? targets : targets.filter(({ esm }) => esm)
  for (const folder of installedCopies(new Set(wanted.map((target) => target.package)))) {
    for (const target of wanted) {
      if (target.package !== manifestOf(folder).name || !existsSync(join(folder, target.files[0]))) continue
      if (!isEsm(target, folder)) {
        if (inJest) loadForJest(target, folder)
      } else if (
        !inJest ||
        process.execArgv
          .concat(process.env.NODE_OPTIONS ?? '')
          .join()
          .includes('vm-modules')
      ) {
        loadEsm(target, folder)
      }
    }
  }
}
