// The one place where a file's source-to-source steps are applied, for the loader and for every bundler.

import { TRACE_GLOBAL } from '../runtime/profiler/trace/protocol'
import type { FileTarget } from './dynamic/target'
import { mayHoldCalls } from './mentions'
import { selectsFile, type TransformOptions } from './options'
import type { FormatHints } from './rules/module-format'
import type { RawMap } from './source-maps'

/** The user's options, with what depends on the tool settled. */
export interface StepOptions extends TransformOptions {
  strip: boolean
  root: string
  /** Instrument the functions for the profiler. */
  trace?: boolean
  /** The code runs where it is read, as under the loader. */
  inPlace?: boolean
  /** The functions to prepare for dynamic profiling. */
  dynamic?: FileTarget[]
}

export interface SourceFile extends FormatHints {
  code: string
  filename: string
  /** The specifier to load the runtime from. Default: `dumpdie/runtime`. */
  runtime?: string
  /** The tool's map of `code`, asked for only if a step runs. Default: the map that the code links to. */
  toolMap?: () => object | undefined
}

export interface Rewritten {
  code: string
  /** From `code` to the code that was given. */
  map: RawMap
  /** From the code that was given to its sources, if it was compiled. */
  inputMap: object | undefined
}

interface Step {
  /** By the path alone, so that most files need not even be decoded. */
  selects(filename: string, options: StepOptions): boolean
  /** By a glance at the text. Nothing heavy may load before this says yes. */
  mayChange(code: string, options: StepOptions): boolean
  /** Keeps each line on its number: stack traces rely on that where source maps are off. */
  apply(
    file: SourceFile & { inputMap?: object },
    options: StepOptions,
  ): { code: string; map: RawMap } | undefined
}

const steps: Step[] = [
  {
    selects: selectsFile,
    mayChange: mayHoldCalls,
    apply: ({ code, filename, ...hints }, options) =>
      (require('./source') as typeof import('./source')).transformSource(code, filename, {
        ...options,
        ...hints,
      }),
  },
  {
    selects: (filename, { dynamic = [] }) => dynamic.some(({ file }) => file === filename),
    mayChange: () => true,
    apply: ({ code, filename, inputMap }, { dynamic = [] }) =>
      (require('./dynamic') as typeof import('./dynamic')).prepareBlocks(code, filename, dynamic, inputMap),
  },
  {
    selects: selectsFile,
    // A CommonJS file passes two of the loader's hooks, and a traced bundle may be run under the loader.
    mayChange: (code, { trace, strip }) =>
      Boolean(trace) && !strip && !code.includes(`typeof ${TRACE_GLOBAL}`),
    apply: ({ code, filename, inputMap }, options) =>
      (require('./trace') as typeof import('./trace')).traceSource(code, filename, { ...options, inputMap }),
  },
]

export const wantsFile = (filename: string, options: StepOptions): boolean =>
  steps.some((step) => step.selects(filename, options))

/** Undefined means unchanged. A later step is given a map that leads past the earlier ones, to the source. */
export function applySteps({ toolMap, ...file }: SourceFile, options: StepOptions): Rewritten | undefined {
  const due = steps.filter(
    (step) => step.mayChange(file.code, options) && step.selects(file.filename, options),
  )
  if (!due.length) return undefined
  const { chainMaps, linkedMap } = require('./source-maps') as typeof import('./source-maps')
  const inputMap = toolMap?.() ?? linkedMap(file.code, file.filename)
  let done: Rewritten | undefined
  for (const step of due) {
    const given = done ? { code: done.code, inputMap: chainMaps(done.map, inputMap) } : { inputMap }
    const result = step.apply({ ...file, ...given }, options)
    if (result) done = { code: result.code, map: chainMaps(result.map, done?.map), inputMap }
  }
  return done
}
