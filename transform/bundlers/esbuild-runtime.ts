import type { BuildOptions, PluginBuild } from 'esbuild'
import { consoleFiles, OUR_IMPORT } from './runtimes'

const REQUIRED = 'dumpdie-required'
const IMPORTED = 'dumpdie-imported'

/** An ES module has no `require` for a bundled CommonJS file to reach an external package with. */
function bridgeRequire(build: PluginBuild): void {
  build.onResolve({ filter: OUR_IMPORT, namespace: REQUIRED }, ({ path }) => ({ path, namespace: IMPORTED }))
  build.onResolve({ filter: OUR_IMPORT }, ({ path, kind }) =>
    kind === 'require-call' ? { path, namespace: REQUIRED } : undefined,
  )
  build.onResolve({ filter: /^node:module$/, namespace: IMPORTED }, ({ path }) => ({ path, external: true }))
  build.onLoad({ filter: /^/, namespace: REQUIRED }, ({ path }) => ({
    contents: `module.exports = require('${path}').default`,
  }))
  build.onLoad({ filter: /^/, namespace: IMPORTED }, ({ path }) => ({
    contents: `import { createRequire } from 'node:module'\nexport default createRequire(import.meta.url)('${path}')`,
  }))
}

export const buildsForNode = ({ platform, conditions }: BuildOptions): boolean =>
  platform === 'node' || (platform === 'neutral' && Boolean(conditions?.includes('node')))

/** Settles what the imports of our package become. */
export function provideRuntime(build: PluginBuild): void {
  const { platform, format, external = [], packages } = build.initialOptions
  if (buildsForNode(build.initialOptions)) {
    if ((format ?? (platform === 'node' ? 'cjs' : 'esm')) === 'esm') bridgeRequire(build)
    build.onResolve({ filter: OUR_IMPORT }, ({ path }) => ({ path, external: true }))
  } else if (packages !== 'external' && !external.includes('dumpdie')) {
    build.onResolve({ filter: OUR_IMPORT }, ({ path }) => {
      const file = consoleFiles.get(path)
      return file ? { path: file } : undefined
    })
  }
}
