// The scripts that V8 has compiled, seen through a debugger that is on only within one synchronous call.
import type { Debugger, Runtime } from 'node:inspector'
import { isAbsolute } from 'node:path'
import { setFlagsFromString } from 'node:v8'
import { pathOf } from '../../profiler/sample/scripts'
import { coverageInUse, post, session } from '../../profiler/sample/session'
import type { Position } from '../../stack/source-maps'

export interface RunningCode {
  /** By file. */
  scripts: Map<string, { scriptId: string; sourceMapURL?: string }>
  sourceOf(file: string): string
  /** Swaps the bodies of the functions that differ, for every holder of them. False if V8 refuses. */
  replace(file: string, source: string): boolean
  placeOf(fn: unknown): Position | undefined
}

const PROBE = '__dumpdie_probe'

function setSource(scriptId: string | undefined, scriptSource: string): boolean {
  const send = (): boolean =>
    post<{ status?: string }>('Debugger.setScriptSource', { scriptId, scriptSource }).status === 'Ok'
  try {
    return send()
  } catch (error) {
    // Node 26 keeps it behind a flag, which older ones would complain of.
    if (!/no longer available/.test((error as Error).message)) throw error
    setFlagsFromString('--inspector-live-edit')
    return send()
  }
}

function locate(fn: unknown): Debugger.Location | undefined {
  Reflect.set(globalThis, PROBE, fn)
  try {
    const probe = { expression: `globalThis.${PROBE}`, objectGroup: PROBE }
    const { objectId } = post<Runtime.EvaluateReturnType>('Runtime.evaluate', probe).result
    // Under Jest our global is not the one that V8 looks in.
    if (!objectId) return undefined
    const found = post<Runtime.GetPropertiesReturnType>('Runtime.getProperties', {
      objectId,
      ownProperties: true,
    })
    return found.internalProperties?.find(({ name }) => name === '[[FunctionLocation]]')?.value?.value
  } finally {
    Reflect.deleteProperty(globalThis, PROBE)
    post('Runtime.releaseObjectGroup', { objectGroup: PROBE })
  }
}

/** `use` gets nothing where there is no debugger, or where using it would drop the counts of a coverage tool. */
export function withRunningCode(use: (code: RunningCode | undefined) => void): void {
  if (!process.features.inspector || coverageInUse()) {
    use(undefined)
    return
  }
  const scripts: RunningCode['scripts'] = new Map()
  const files = new Map<string, string>()
  function note({ params }: { params: Debugger.ScriptParsedEventDataType }): void {
    const file = pathOf(params.url)
    files.set(params.scriptId, file)
    if (isAbsolute(file) && Number(params.scriptId) > Number(scripts.get(file)?.scriptId ?? 0))
      scripts.set(file, params)
  }
  const idOf = (file: string): string | undefined => scripts.get(file)?.scriptId
  session().on('Debugger.scriptParsed', note)
  try {
    post('Debugger.enable')
    // A module that is loaded meanwhile may have a `debugger` statement.
    post('Debugger.setSkipAllPauses', { skip: true })
    use({
      scripts,
      sourceOf: (file) =>
        post<{ scriptSource: string }>('Debugger.getScriptSource', { scriptId: idOf(file) }).scriptSource,
      replace(file, source) {
        try {
          return setSource(idOf(file), source)
        } catch {
          return false
        }
      },
      placeOf(fn) {
        const at = locate(fn)
        const file = at && files.get(at.scriptId)
        return file ? { file, line: at.lineNumber + 1, column: (at.columnNumber ?? 0) + 1 } : undefined
      },
    })
  } finally {
    session().off('Debugger.scriptParsed', note)
    post('Debugger.disable')
  }
}
