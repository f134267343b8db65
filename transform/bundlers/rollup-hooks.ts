// The transform hook of Rollup and of Vite, which has the same plugin context.
import { readFileSync } from 'node:fs'
import { applySteps, type StepOptions } from '../steps'
import { fileOf, withoutQuery } from './modules'

interface RollupContext {
  getCombinedSourcemap(): { sources: (string | null)[] }
}

function isOnDisk(code: string, file: string): boolean {
  try {
    return readFileSync(file, 'utf8').replace(/^\uFEFF/, '') === code.replace(/^\uFEFF/, '')
  } catch {
    return false
  }
}

/** A source may be named by its module's id, query and all. */
function mapSoFar(context: RollupContext): object {
  const map = context.getCombinedSourcemap()
  return { ...map, sources: map.sources.map((source) => source && withoutQuery(source)) }
}

export function transformModule(
  context: object,
  { code, id, runtime }: { code: string; id: string; runtime?: string },
  options: StepOptions,
): { code: string; map: string } | undefined {
  const filename = fileOf(id)
  // Even a script may have been compiled as it was loaded: @rollup/plugin-typescript does that.
  const toolMap = (): object | undefined =>
    options.strip || isOnDisk(code, filename) ? undefined : mapSoFar(context as RollupContext)
  const result = applySteps({ code, filename, runtime, usualFormat: 'module', toolMap }, options)
  return result && { code: result.code, map: JSON.stringify(result.map) }
}
