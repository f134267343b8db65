import { checkTransformOptions, type TransformOptions } from '../options'
import { stageOf } from './modules'
import { settle } from './options'
import { transformModule } from './rollup-hooks'
import { CONSOLE_RUNTIME, consoleFiles, OUR_IMPORT } from './runtimes'
import { unplugin } from './unplugin'

interface ResolveContext {
  resolve(id: string, ...rest: unknown[]): Promise<{ id: string } | null>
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

async function resolveOurs(context: ResolveContext, id: string, rest: unknown[]) {
  const file = consoleFiles.get(id)
  if (!file) return { id, external: true }
  if (file !== CONSOLE_RUNTIME) return { id: file, moduleSideEffects: true }
  const resolved = await context.resolve(id, ...rest)
  return /[\\/]entries[\\/]console\.m?js$/.test(resolved?.id ?? '') ? file : EITHER + id
}

/**
 * The Rollup plugin. It strips the calls when `NODE_ENV` is `production`.
 *
 * @example
 * export default { input: 'src/main.js', plugins: [dumpdie()] }
 */
export default function dumpdie(options?: TransformOptions): { name: string } {
  const settled = settle(checkTransformOptions(options), {})
  const { createRollupPlugin } = unplugin()
  return createRollupPlugin(() => ({
    name: 'dumpdie',
    load: (id) => (id.startsWith(EITHER) ? eitherRuntime(id.slice(EITHER.length)) : undefined),
    // With `order`, the plugin's place in the list does not matter.
    rollup: {
      resolveId: {
        order: 'pre',
        handler(this: ResolveContext, id: string, ...rest: unknown[]) {
          return OUR_IMPORT.test(id) ? resolveOurs(this, id, rest) : undefined
        },
      },
      transform: {
        order: 'pre',
        handler(this: object, code: string, id: string) {
          return stageOf(id) === 'source' ? transformModule(this, { code, id }, settled) : undefined
        },
      },
    },
  }))()
}
