import type { LoadFnOutput } from 'node:module'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { mayHoldCalls } from '../mentions'
import { applySteps, type StepOptions, wantsFile } from '../steps'

// By path, since the file that is rewritten may be where no `dumpdie` can be resolved.
const RUNTIME_PATH = join(__dirname, '../../runtime/dump/compiled.js')
const runtimes = { commonjs: RUNTIME_PATH, module: pathToFileURL(RUNTIME_PATH).href }

const formats = new Map<unknown, keyof typeof runtimes>([
  ['module', 'module'],
  ['module-typescript', 'module'],
  ['commonjs', 'commonjs'],
  ['commonjs-typescript', 'commonjs'],
])

function rewriteCode(
  code: string,
  filename: string,
  given: unknown,
  options: StepOptions,
): string | undefined {
  const format = formats.get(given)
  const runtime = runtimes[format ?? 'commonjs']
  const result = applySteps({ code, filename, format, usualFormat: 'commonjs', runtime }, options)
  if (!result) return undefined
  // Its syntax makes the file a module after all, and `import` takes a URL.
  if (!format && result.code.includes(` from ${JSON.stringify(runtime)}`)) {
    return rewriteCode(code, filename, 'module', options)
  }
  return (require('../source-maps') as typeof import('../source-maps')).withInlineMap(result)
}

let busy = false

/**
 * The code to run in a file's place, or undefined to run the file. `format` is Node's name for it. `read` is
 * called only for a file that the options select.
 */
export function rewrite(
  read: () => string,
  filename: string,
  format: unknown,
  options: StepOptions,
): string | undefined {
  // What we load to do this work comes through the hooks too, and `exclude` need not cover it.
  if (busy) return undefined
  busy = true
  try {
    if (!wantsFile(filename, options)) return undefined
    const code = read()
    const make = (): string | undefined => rewriteCode(code, filename, format, options)
    // What is kept must depend on the text alone. These steps have inputs of their own.
    if (options.trace || options.dynamic?.length) return make()
    if (!mayHoldCalls(code)) return undefined
    // Stripping may warn, and a map leads to other files.
    if (options.strip || code.includes('sourceMappingURL=')) return make()
    return (require('./cache') as typeof import('./cache')).cached(
      { code, filename, format, root: options.root },
      make,
    )
  } finally {
    busy = false
  }
}

const decoder = new TextDecoder()

/** What a `load` hook answers, given the answer of the next one. CommonJS with no source is Node's to compile. */
export function rewriteLoaded(url: string, loaded: LoadFnOutput, options: StepOptions): LoadFnOutput {
  const { format, source } = loaded
  if (!source || !formats.has(format) || !url.startsWith('file:')) return loaded
  const read = (): string => (typeof source === 'string' ? source : decoder.decode(source))
  const rewritten = rewrite(read, fileURLToPath(url), format, options)
  return rewritten === undefined ? loaded : { ...loaded, source: rewritten }
}
