import type { UnpluginOptions } from 'unplugin' with { 'resolution-mode': 'import' }
import { applySteps, type StepOptions, wantsFile } from '../steps'
import { fileOf, type Stage, stageOf } from './modules'
import { checkBundlerOptions, settle } from './options'
import type { BundlerOptions } from './plugin-options'
import { consoleFiles, OUR_IMPORT } from './runtimes'
import { unplugin } from './unplugin'

interface Compiler {
  options: { mode?: string; context?: string; externalsPresets: { node?: boolean; web?: boolean } }
  hooks: { initialize: { tap(name: string, callback: () => void): void } }
  webpack: Record<
    'ExternalsPlugin' | 'NormalModuleReplacementPlugin',
    new (
      ...args: unknown[]
    ) => { apply(compiler: Compiler): void }
  >
}

interface NativeContext {
  inputSourceMap?: object | string
  loaderContext: { loaders: { path: string }[]; _module?: { type: string } }
}

const modes: Record<string, boolean | undefined> = { production: true, development: false }
const formats = {
  'javascript/esm': 'module',
  'javascript/dynamic': 'commonjs',
  'javascript/auto': undefined,
} as const

const buildsForNode = ({ options: { externalsPresets } }: Compiler): boolean =>
  Boolean(externalsPresets.node && !externalsPresets.web)

function provideRuntime(compiler: Compiler): void {
  const { ExternalsPlugin, NormalModuleReplacementPlugin } = compiler.webpack
  if (buildsForNode(compiler)) new ExternalsPlugin('node-commonjs', OUR_IMPORT).apply(compiler)
  else {
    const toConsole = (data: { request: string }): void => {
      data.request = consoleFiles.get(data.request) ?? data.request
    }
    new NormalModuleReplacementPlugin(OUR_IMPORT, toConsole).apply(compiler)
  }
}

/**
 * ts-loader type-checks the text that it is handed, in which a variable that was only dumped would be unused,
 * and traced functions would lose their inferred types.
 */
function stageFor(
  id: string,
  { loaderContext }: NativeContext,
  { strip, trace }: StepOptions,
): Stage | undefined {
  const checked = loaderContext.loaders.some(({ path }) => /[\\/]ts-loader[\\/]/.test(path))
  return (strip || trace) && checked ? 'compiled' : stageOf(id)
}

function pluginAt(stage: Stage, options: StepOptions): UnpluginOptions {
  return {
    // The name is part of each module's identifier, so webpack's cache keeps the two kinds of build apart.
    name: `dumpdie-${stage}${options.strip ? '-strip' : ''}${options.trace ? '-trace' : ''}`,
    enforce: stage === 'source' ? 'pre' : 'post',
    transformInclude: (id) => stageOf(id) !== undefined && wantsFile(fileOf(id), options),
    transform(code, id) {
      const native = this.getNativeBuildContext?.() as NativeContext
      const type = native.loaderContext._module?.type ?? 'javascript/auto'
      // An asset, such as a script that is imported as text, stays as it is.
      if (!(type in formats) || stageFor(id, native, options) !== stage) return undefined
      const format = formats[type as keyof typeof formats]
      const map = native.inputSourceMap
      const toolMap = (): object | undefined => (typeof map === 'string' ? JSON.parse(map) : map)
      const result = applySteps(
        { code, filename: fileOf(id), format, usualFormat: 'module', toolMap },
        options,
      )
      return result && { code: result.code, map: { ...result.map } as never }
    },
  }
}

/**
 * The webpack plugin. It strips the calls in `production` mode, which is webpack's default.
 *
 * @example
 * module.exports = { plugins: [dumpdie()] }
 */
export default function dumpdie(options?: BundlerOptions): { apply(compiler: unknown): void } {
  const checked = checkBundlerOptions(options)
  return unplugin().createWebpackPlugin((_, meta) => {
    const { compiler } = (meta as { webpack: { compiler: Compiler } }).webpack
    const { mode = 'production', context } = compiler.options
    const settled = settle(checked, { production: modes[mode], root: context })
    // The target is worked out only after the plugins have been applied.
    compiler.hooks.initialize.tap('dumpdie', () => {
      provideRuntime(compiler)
      settled.trace &&= buildsForNode(compiler)
    })
    return [pluginAt('source', settled), pluginAt('compiled', settled)]
  })()
}
