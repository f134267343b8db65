import type { Problem } from '../../../transform/dynamic/target'
import { projectPath } from '../../stack/project-paths'
import { warn } from '../../warn'
import type { DynamicTarget } from './options'

const WAY_IN =
  'Start the app with "node --import dumpdie/register" and write this target with plain strings and numbers, ' +
  'in the main script or a file that it imports. Or load the module only after dumpdie() has run.'

function linesOf({ startLine, endLine }: DynamicTarget): string {
  if (startLine === undefined && endLine === undefined) return ''
  return ` (lines ${startLine ?? 1}-${endLine ?? 'end'})`
}

export const blockName = (target: DynamicTarget): string => target.name ?? target.function + linesOf(target)

export const tell = (target: DynamicTarget, text: string): void =>
  warn(`dynamic profiling of "${target.function}"${linesOf(target)} in "${target.module}": ${text}`)

/** `definedIn` is given for a function that the module only passes on. */
export function tellProblem(target: DynamicTarget, problem: Problem, definedIn?: string): void {
  if (problem.kind === 'range') tell(target, problem.reason)
  else if (problem.kind === 'missing') {
    tell(target, `the function was not found.${problem.nearest ? ` Did you mean "${problem.nearest}"?` : ''}`)
  } else {
    const elsewhere = definedIn
      ? ` First name the file that defines it, "${projectPath(definedIn)}", as "module".`
      : ''
    tell(target, `it cannot be reached, as its module had loaded already.${elsewhere} ${WAY_IN}`)
  }
}

export const messages = {
  noModule: 'the module was not found. Name a package, or a file by its path from the working directory.',
  notLoaded:
    'the module has not been loaded so far, and is timed only once it is. ' +
    'If the app runs a compiled or bundled copy of it, build with source maps or name that copy.',
  exportsOnly: `only calls through the module's exports are timed, not those of a copy taken at import. To time all: ${WAY_IN}`,
  unchecked: `it is not timed if its module had loaded already, as the debugger is missing or NODE_V8_COVERAGE is set. ${WAY_IN}`,
}
