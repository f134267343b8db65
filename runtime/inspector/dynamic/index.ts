// Dynamic profiling. A target is reached in the first of these ways that works:
// 1. The loader read it out of the app's source, and prepared the function as its file loaded.
// 2. The file has yet to load, and hooks that are set here prepare it then.
// 3. V8 swaps the function's body in the running program.
// 4. The export or method is replaced by a timed one.
import { readFileSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { dirname } from 'node:path'
import { planBlocks } from '../../../transform/dynamic'
import { foreseen } from '../../../transform/dynamic/look-ahead'
import { mainScript, resolveModule } from '../../../transform/dynamic/resolve'
import type { Problem } from '../../../transform/dynamic/target'
import { installHooks } from '../../../transform/loader/hooks'
import { linkedMap, sourcePath } from '../../../transform/source-maps'
import { extensionFormat } from '../../../transform/syntax/declared-format'
import { shared } from '../../shared'
import { captureStack, isAppFile, parseStack } from '../../stack/frames'
import { guarded, type Job, jobFor, load } from './job'
import { editRunning } from './live-edit'
import { messages, tell, tellProblem } from './messages'
import type { DynamicTarget } from './options'
import { type RunningCode, withRunningCode } from './running-code'
import { throughExports } from './through-exports'

const NOT_LOADED_AFTER_MS = 5000
const started = shared('inspector.dynamic.started', () => new Set<string>())

function problemsOnDisk(file: string, jobs: Job[]): Map<string, Problem> {
  if (isBuiltin(file)) return new Map(jobs.map(({ id }) => [id, { kind: 'missing' }]))
  const code = readFileSync(file, 'utf8')
  return planBlocks(code, file, jobs, { inputMap: linkedMap(code, file) }).problems
}

function reachFile(file: string, jobs: Job[], running: RunningCode | undefined): void {
  const loaded = running ? running.scripts.has(file) : Boolean(load.cache[file]?.loaded)
  const problems = running && loaded ? editRunning(running, file, jobs) : problemsOnDisk(file, jobs)
  // Loading a file of the app's ahead of its turn could change what the app does.
  const mayLoad = loaded || !isAppFile(file)
  for (const job of jobs) {
    if (!running && foreseen.has(job.id) && !problems.has(job.id)) continue
    // With no debugger, the exports of a loaded file are all that can be looked at.
    const problem = problems.get(job.id) ?? (loaded && !running ? { kind: 'unreached' } : undefined)
    if (!problem) {
      if (!running) tell(job.target, messages.unchecked)
    } else if (problem.kind === 'range' || !mayLoad || job.source) tellProblem(job.target, problem)
    else guarded(() => throughExports(job, problem, running))
  }
}

/** The loaded file that was compiled or bundled from `source`. */
function compiledFrom(source: string, { scripts, sourceOf }: RunningCode): string | undefined {
  const holds = (file: string): boolean | undefined =>
    linkedMap(sourceOf(file), file)?.sources?.some((each) => sourcePath(each, file, process.cwd()) === source)
  return [...scripts].find(([file, { sourceMapURL }]) => sourceMapURL && isAppFile(file) && holds(file))?.[0]
}

function jobsOf(target: DynamicTarget, folders: string[], running: RunningCode | undefined): Job[] {
  const files = resolveModule(target.module, folders)
  const [source] = files
  if (!source) tell(target, messages.noModule)
  const loaded = files.filter((file) => running?.scripts.has(file))
  const compiled = source && running && !loaded.length && isAppFile(source) && compiledFrom(source, running)
  if (compiled) return [jobFor(target, compiled, { source })]
  return (loaded.length ? loaded : files).map((file) => jobFor(target, file))
}

function reportUnloaded(jobs: Job[]): void {
  withRunningCode((running) => {
    const reached = new Set(jobs.filter(({ file }) => running?.scripts.has(file)).map(({ target }) => target))
    for (const { target } of jobs) if (running && !reached.has(target)) tell(target, messages.notLoaded)
  })
}

function reachAll(targets: DynamicTarget[], folders: string[], running: RunningCode | undefined): void {
  const jobs = targets.flatMap((target) => jobsOf(target, folders, running))
  const coming = jobs.filter(({ file }) => !isBuiltin(file) && !running?.scripts.has(file))
  // Even a script that V8 has may be compiled again: Node tries a file out to learn its format.
  const dynamic = jobs.map(({ target: _, ...job }) => job)
  const modules = coming.some(({ file }) => extensionFormat(file) !== 'commonjs')
  guarded(() => installHooks({ strip: false, root: process.cwd(), include: [], dynamic }, { modules }))
  for (const file of new Set(jobs.map((job) => job.file))) {
    guarded(() =>
      reachFile(
        file,
        jobs.filter((job) => job.file === file),
        running,
      ),
    )
  }
  if (coming.length) setTimeout(guarded, NOT_LOADED_AFTER_MS, () => reportUnloaded(coming)).unref()
}

/** Makes each target show as a timed block. It never throws: what cannot be done is said on stderr. */
export function startDynamic(given: DynamicTarget[]): void {
  const targets = given.filter(
    (target) => !started.has(JSON.stringify(target)) && started.add(JSON.stringify(target)),
  )
  const caller = parseStack(captureStack(30).stack).find(({ app }) => app)?.file
  const files = [caller, mainScript()].filter((file) => file !== undefined)
  const folders = [process.cwd(), ...files.map((file) => dirname(file))]
  if (targets.length) guarded(() => withRunningCode((running) => reachAll(targets, folders, running)))
}
