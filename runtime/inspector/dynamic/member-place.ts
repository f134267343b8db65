// Where a patched function was written.
import { readFileSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { AnyMap, originalPositionFor, type SectionedSourceMapInput } from '@jridgewell/trace-mapping'
import { planBlocks } from '../../../transform/dynamic'
import { inFile } from '../../../transform/dynamic/target'
import { linkedMap, sourcePath } from '../../../transform/source-maps'
import { isOwnFile } from '../../stack/frames'
import type { Position } from '../../stack/source-maps'
import type { Place } from '../recording'
import type { Member } from './members'
import type { RunningCode } from './running-code'

function byText({ fn }: Member, file: string): Place {
  const code = isBuiltin(file) ? '' : readFileSync(file, 'utf8')
  const at = code.indexOf(Function.prototype.toString.call(fn))
  return { file, line: at < 0 ? null : code.slice(0, at).split('\n').length }
}

function mapped({ file, line, column }: Position, running: RunningCode): Place {
  const map = running.scripts.has(file) ? linkedMap(running.sourceOf(file), file) : undefined
  const found =
    map && originalPositionFor(new AnyMap(map as SectionedSourceMapInput), { line, column: column - 1 })
  return found?.source
    ? { file: sourcePath(found.source, file, process.cwd()), line: found.line }
    : { file, line }
}

/** The SQL recorder has put its own function in the method's place, so the way to the original is by its class. */
function byClass({ owner, key }: Member, running: RunningCode): Place | undefined {
  for (let Class = owner.constructor; typeof Class === 'function'; Class = Object.getPrototypeOf(Class)) {
    const file = running.placeOf(Class)?.file
    if (!file || !running.scripts.has(file)) continue
    const [site] = planBlocks(
      running.sourceOf(file),
      file,
      [inFile({ function: `${Class.name}.${key}` }, file)],
      {},
    ).prepared
    if (site) return { file: site[1], line: site[2] }
  }
  return undefined
}

export function memberPlace(member: Member, module: string, running: RunningCode | undefined): Place {
  const found = running?.placeOf(member.fn)
  if (!running || !found) return byText(member, module)
  return isOwnFile(found.file)
    ? (byClass(member, running) ?? { file: module, line: null })
    : mapped(found, running)
}
