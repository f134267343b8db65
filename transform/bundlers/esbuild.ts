import { extname } from 'node:path'
import type { BuildOptions, Loader, OnLoadArgs, OnLoadResult, Plugin, PluginBuild } from 'esbuild'
import { withInlineMap } from '../source-maps'
import { applySteps, type StepOptions, wantsFile } from '../steps'
import { SCRIPT_FILE } from '../syntax/declared-format'
import { reportMissed, standBehind } from './esbuild-neighbours'
import { buildsForNode, provideRuntime } from './esbuild-runtime'
import { stageOf } from './modules'
import { checkBundlerOptions, settle } from './options'
import type { BundlerOptions } from './plugin-options'
import { unplugin } from './unplugin'

const SCRIPT_LOADERS = new Set<Loader>(['js', 'jsx', 'ts', 'tsx', 'default'])

/** esbuild has no mode, but it does have a value for `process.env.NODE_ENV`: given, or implied by minifying. */
function isProduction(options: BuildOptions): boolean | undefined {
  const defined = options.define?.['process.env.NODE_ENV']
  if (defined) return /^['"`]production['"`]$/.test(defined)
  const minified =
    options.minify || (options.minifySyntax && options.minifyWhitespace && options.minifyIdentifiers)
  return (minified && (options.platform ?? 'browser') === 'browser') || undefined
}

function rewrite(code: string, filename: string, options: StepOptions): string | undefined {
  const result = applySteps({ code, filename, usualFormat: 'module' }, options)
  return result && withInlineMap(result)
}

/** What another plugin has loaded, with our steps applied. */
function rewriteLoaded(
  { path, namespace }: OnLoadArgs,
  loaded: OnLoadResult,
  options: StepOptions,
): OnLoadResult {
  const { contents, loader = 'js' } = loaded
  if (!contents || namespace !== 'file' || !SCRIPT_LOADERS.has(loader) || !stageOf(path)) return loaded
  const code = typeof contents === 'string' ? contents : new TextDecoder().decode(contents)
  return { ...loaded, contents: rewrite(code, path, options) ?? contents }
}

/** The plugin for the scripts that no other has loaded. */
function diskPlugin({ loader = {} }: BuildOptions, options: StepOptions) {
  const loaderOf = (path: string): Loader => loader[extname(path)] ?? 'default'
  return unplugin().createEsbuildPlugin(() => ({
    name: 'dumpdie',
    transformInclude: (id) => SCRIPT_LOADERS.has(loaderOf(id)) && wantsFile(id, options),
    transform: (code, id) => rewrite(code, id, options),
    esbuild: { onLoadFilter: SCRIPT_FILE, loader: (_, path) => loaderOf(path) },
  }))()
}

function setUp(self: Plugin, build: PluginBuild, given: BundlerOptions): void | Promise<void> {
  const { initialOptions } = build
  const options = settle(
    { ...given, trace: given.trace && buildsForNode(initialOptions) },
    {
      production: isProduction(initialOptions),
      root: initialOptions.absWorkingDir,
    },
  )
  const { plugins = [] } = initialOptions
  const place = plugins.indexOf(self)
  const seen = new Set<string>()
  provideRuntime(build)
  if (place !== 0) reportMissed(build, seen, options)

  const afterTheirs = (theirs: PluginBuild): PluginBuild => ({
    ...theirs,
    onLoad: (filter, load) =>
      theirs.onLoad(filter, async (args) => {
        seen.add(args.path)
        const loaded = await load(args)
        return loaded && rewriteLoaded(args, loaded, options)
      }),
  })
  const onlyScripts = (last: PluginBuild): PluginBuild => ({
    ...last,
    onLoad: (filter, load) =>
      last.onLoad({ ...filter, namespace: 'file' }, (args) => {
        seen.add(args.path)
        // `with { type: 'text' }` asks for the file, not for its code.
        return args.with?.type ? undefined : load({ ...args, suffix: '' })
      }),
  })
  const later = place < 0 ? [] : plugins.slice(place + 1)
  return standBehind(later, build, afterTheirs, (last) =>
    diskPlugin(initialOptions, options).setup(onlyScripts(last)),
  )
}

/**
 * The esbuild plugin. Put it first in `plugins`. It strips the calls when `NODE_ENV` is `production`, in
 * `define` or else in the environment, and in a minified build for a browser.
 *
 * @example
 * await build({ entryPoints: ['src/main.ts'], bundle: true, platform: 'node', plugins: [dumpdie()] })
 */
export default function dumpdie(options?: BundlerOptions): {
  name: string
  setup(build: unknown): void | Promise<void>
} {
  const checked = checkBundlerOptions(options)
  const plugin = {
    name: 'dumpdie',
    setup: (build: PluginBuild): void | Promise<void> => setUp(plugin, build, checked),
  }
  return plugin
}
