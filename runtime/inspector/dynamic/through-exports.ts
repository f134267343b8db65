// For a target that its module's text does not define, or whose text cannot be changed any more.
import { isBuiltin } from 'node:module'
import { isAbsolute } from 'node:path'
import { pathToFileURL } from 'node:url'
import { isRange, type Problem, pathIn } from '../../../transform/dynamic/target'
import { extensionFormat, packageFormat } from '../../../transform/syntax/declared-format'
import { isOwnFile } from '../../stack/frames'
import { guarded, type Job, jobFor, load } from './job'
import { editRunning } from './live-edit'
import { memberPlace } from './member-place'
import { findMember, isPatched, patch } from './members'
import { blockName, messages, tell, tellProblem } from './messages'
import { type RunningCode, withRunningCode } from './running-code'

function reachMember(job: Job, given: Problem, exports: unknown, running: RunningCode | undefined): void {
  const { target, file } = job
  const member = findMember(exports, pathIn(target.function))
  if (!member) {
    tellProblem(target, given)
    return
  }
  // A package's entry for `import` may hand on what its entry for `require` exports.
  if (isPatched(member, blockName(target))) return
  const home = running?.placeOf(member.fn)?.file ?? file
  const elsewhere = home !== file && isAbsolute(home) && !isOwnFile(home) ? home : undefined
  if (running && elsewhere && given.kind === 'missing') {
    const there = jobFor(target, elsewhere, { function: member.definedAs })
    const problem = editRunning(running, elsewhere, [there]).get(there.id)
    if (problem?.kind === 'range') tellProblem(target, problem)
    if (!problem || problem.kind === 'range') return
  }
  const place = memberPlace(member, file, running)
  if (isRange(target) || !patch(member, blockName(target), place))
    tellProblem(target, { kind: 'unreached' }, elsewhere)
  else if (member.owner === exports && !isBuiltin(file)) tell(target, messages.exportsOnly)
}

/** A module that is not loaded is loaded here. */
export function throughExports(job: Job, problem: Problem, running: RunningCode | undefined): void {
  const { file, target } = job
  const cached = load.cache[file]
  const later = (exports: unknown): void =>
    guarded(() => withRunningCode((fresh) => reachMember(job, problem, exports, fresh)))
  if (isBuiltin(file)) reachMember(job, problem, load(file), running)
  else if (cached?.loaded) reachMember(job, problem, cached.exports, running)
  else if (cached) setImmediate(() => later(cached.exports))
  else if (!running?.scripts.has(file) && (extensionFormat(file) ?? packageFormat(file)) === 'commonjs') {
    reachMember(job, problem, load(file), running)
  } else {
    import(/* webpackIgnore: true */ /* @vite-ignore */ pathToFileURL(file).href).then(later, (error) =>
      tell(target, `the module could not be loaded: ${error?.message}`),
    )
  }
}
