import { join } from 'node:path'
import { type Stage, stageOf } from './modules'
import { checkBundlerOptions, settle } from './options'
import type { BundlerOptions } from './plugin-options'
import { transformModule } from './rollup-hooks'
import { CONSOLE_RUNTIME, consoleFiles, OUR_IMPORT } from './runtimes'
import { unplugin } from './unplugin'

interface ResolveContext {
  resolve(id: string, ...rest: unknown[]): Promise<{ id: string } | null>
}

interface RollupOptions {
  output?: { format?: string } | { format?: string }[]
  plugins?: unknown
}

const EITHER = '\0dumpdie-either:'

/**
 * Rollup is not told where its output will run, and one build can have outputs for both places. So unless the
 * resolver is set for a browser, this module chooses when it loads.
 */
function eitherRuntime(specifier: string): string {
  const names = Object.keys(require('../../runtime/console') as object)
  return [
    `import * as page from ${JSON.stringify(CONSOLE_RUNTIME)}`,
    `const node = globalThis.process?.getBuiltinModule?.('module')`,
    `const here = () => (typeof __filename === 'string' ? __filename : import.meta.url)`,
    `export const { ${names.join(', ')} } = node ? node.createRequire(here())('${specifier}') : page`,
  ].join('\n')
}

const isConsole = (resolved: { id: string } | null): boolean =>
  /[\\/]entries[\\/]console\.m?js$/.test(resolved?.id ?? '')

/** Only Rollup's command shows a plugin the outputs before the build. */
function hasPageOutputsOnly({ output = [] }: RollupOptions): boolean {
  const outputs = [output].flat()
  return outputs.length > 0 && outputs.every(({ format = '' }) => /^(?:iife|amd|system)/.test(format))
}

async function resolveOurs(context: ResolveContext, id: string, rest: unknown[]) {
  const file = consoleFiles.get(id)
  if (!file) return { id, external: true }
  if (file !== CONSOLE_RUNTIME) return { id: file, moduleSideEffects: true }
  return isConsole(await context.resolve(id, ...rest)) ? file : EITHER + id
}

/**
 * The Rollup plugin. It strips the calls when `NODE_ENV` is `production`.
 *
 * @example
 * export default { input: 'src/main.js', plugins: [dumpdie()] }
 */
export default function dumpdie(options?: BundlerOptions): { name: string } {
  const settled = settle(checkBundlerOptions(options), {})
  let forPage = false
  const transformAt = (stage: Stage) => ({
    order: stage === 'source' ? ('pre' as const) : ('post' as const),
    handler(this: object, code: string, id: string) {
      if (stageOf(id) !== stage) return undefined
      return transformModule(this, { code, id }, { ...settled, trace: settled.trace && !forPage })
    },
  })
  const { createRollupPlugin } = unplugin()
  return createRollupPlugin(() => ({
    name: 'dumpdie',
    load: (id) => (id.startsWith(EITHER) ? eitherRuntime(id.slice(EITHER.length)) : undefined),
    // With `order`, the plugin's place in the list does not matter.
    rollup: {
      options(given: RollupOptions) {
        forPage = hasPageOutputsOnly(given)
        // A plugin has one transform hook, and components need another.
        const compiled = { name: 'dumpdie:compiled', transform: transformAt('compiled') }
        return { ...given, plugins: [given.plugins, compiled].flat() }
      },
      async buildStart(this: ResolveContext) {
        if (settled.trace)
          forPage ||= isConsole(await this.resolve('dumpdie', join(settled.root, 'index.js')))
      },
      resolveId: {
        order: 'pre',
        handler(this: ResolveContext, id: string, ...rest: unknown[]) {
          return OUR_IMPORT.test(id) ? resolveOurs(this, id, rest) : undefined
        },
      },
      transform: transformAt('source'),
    },
  }))()
}
