import type { UnpluginOptions } from 'unplugin' with { 'resolution-mode': 'import' }
import { type Stage, stageOf } from './modules'
import { checkBundlerOptions, settle } from './options'
import type { BundlerOptions } from './plugin-options'
import { transformModule } from './rollup-hooks'
import { consoleFiles, NODE_RUNTIME, OUR_IMPORT } from './runtimes'
import { unplugin } from './unplugin'

interface ViteConfig {
  root: string
  command: 'build' | 'serve'
  mode: string
  inlineConfig?: { mode?: string }
  ssr?: { target?: string }
}

interface ViteContext {
  environment?: { config: { resolve: { conditions: string[] } } }
}

type HookOptions = { ssr?: boolean } | undefined

const SERVED_RUNTIME = 'virtual:dumpdie/runtime'

// Vite's server would inline a linked package, and cannot inline CommonJS. Nor can each file resolve ours.
const servedRuntime = (): string =>
  [
    `import { createRequire } from 'node:module'`,
    `const path = ${JSON.stringify(NODE_RUNTIME)}`,
    `export const { ${Object.keys(require(NODE_RUNTIME)).join(', ')} } = createRequire(path)(path)`,
  ].join('\n')

/** Vite sets NODE_ENV to `production` for any build, so `--mode development` has to count for more. */
function isProduction({ command, mode, inlineConfig }: ViteConfig): boolean {
  if (command === 'serve') return mode === 'production' || process.env.NODE_ENV === 'production'
  if (inlineConfig?.mode === 'production') return true
  return mode !== 'development' && process.env.NODE_ENV !== 'development'
}

function createPlugins(options: BundlerOptions, parent?: () => ViteConfig): UnpluginOptions[] {
  let config: ViteConfig
  let settled = settle(options, {})

  const forNode = ({ environment }: ViteContext, hook: HookOptions): boolean =>
    Boolean(hook?.ssr) &&
    !(environment?.config.resolve.conditions.includes('browser') ?? config.ssr?.target === 'webworker')

  const transformAt = (stage: Stage) =>
    function (this: ViteContext, code: string, id: string, hook: HookOptions) {
      if (stageOf(id) !== stage) return undefined
      const runtime = config.command === 'serve' && forNode(this, hook) ? SERVED_RUNTIME : undefined
      return transformModule(
        this,
        { code, id, runtime },
        { ...settled, trace: settled.trace && forNode(this, hook) },
      )
    }

  const vite = {
    config: () => ({
      ssr: { external: ['dumpdie'] },
      // A build bundles web workers with a list of plugins of their own.
      ...(!parent && { worker: { plugins: () => vitePlugins(options, () => config) } }),
    }),
    configResolved(resolved: ViteConfig) {
      config = resolved
      settled = settle(options, { production: isProduction(parent?.() ?? config), root: config.root })
    },
    resolveId(this: ViteContext, id: string, _importer: unknown, hook: HookOptions) {
      if (id === SERVED_RUNTIME) return `\0${id}`
      if (!OUR_IMPORT.test(id)) return undefined
      if (!forNode(this, hook)) return consoleFiles.get(id)?.replaceAll('\\', '/')
      return config.command === 'build' ? { id, external: true } : undefined
    },
    load: (id: string) => (id === `\0${SERVED_RUNTIME}` ? servedRuntime() : undefined),
    transform: transformAt('source'),
  }
  return [
    { name: 'dumpdie', enforce: 'pre', vite },
    { name: 'dumpdie:compiled', enforce: 'post', vite: { transform: transformAt('compiled') } },
  ]
}

const vitePlugins = (options: BundlerOptions, parent?: () => ViteConfig): { name: string }[] =>
  unplugin().createVitePlugin(() => createPlugins(options, parent))()

/**
 * The plugin for Vite and Vitest. `vite build` strips the calls, unless its mode is `development`.
 *
 * @example
 * export default defineConfig({ plugins: [dumpdie()] })
 */
export default function dumpdie(options?: BundlerOptions): { name: string }[] {
  return vitePlugins(checkBundlerOptions(options))
}
