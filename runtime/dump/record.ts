import { withDefaults } from '../options/rules'
import type { Settings } from '../options/settings'
import { drop, hasRoom, keep, show, stop } from '../request/collect'
import type { Scope } from '../request/scope'
import { printReport } from '../request/terminal'
import { captureStack, parseStack } from '../stack/frames'
import { projectPath } from '../stack/project-paths'
import { callOptions, nameOf } from './arguments'
import { capture } from './capture'
import type { Dump, Snapshot } from './model'
import type { CallSite } from './site'

export interface Call {
  site: CallSite | undefined
  values: unknown[]
  dies: boolean
}

type Place = Pick<Dump, 'file' | 'line' | 'column'>

const NO_VALUE: Snapshot = { version: 1, root: { kind: 'note', text: 'reached' } }

function placeOf(site: CallSite | undefined): Place {
  if (site) return { file: site.file, line: site.line, column: site.column }
  // `rows.map(dump)` is called by a built-in, and `.then(dump)` by Node.
  const frame = parseStack(captureStack(16).stack).find(({ file }) => !file.startsWith('node:'))
  if (!frame) return { file: null, line: null, column: null }
  return { file: projectPath(frame.file), line: frame.line, column: frame.column }
}

/** Hands `take` a dump of each argument for which `wanted` holds. */
function eachDump(
  { site, values }: Call,
  settings: Settings,
  wanted: () => boolean,
  take: (dump: Dump, read: boolean) => void,
): void {
  const given = callOptions(values)
  const count = values.length - (given ? 1 : 0)
  let place: Place | undefined
  for (let index = 0; index < Math.max(count, 1); index++) {
    if (!wanted()) continue
    place ??= placeOf(site)
    const options = given ? withDefaults(settings.dump, given) : settings.dump
    const name = nameOf(site?.args ?? [], index, values.length)
    let snapshot = count === 0 ? NO_VALUE : undefined
    const read = (): Snapshot => (snapshot ??= capture(values[index], options))
    if (given?.deepcopy !== false) take({ name, ...place, snapshot: read() }, true)
    else
      take(
        Object.defineProperty({ name, ...place } as Dump, 'snapshot', { enumerable: true, get: read }),
        false,
      )
  }
}

export function recordInRequest(call: Call, scope: Scope): void {
  const before = scope.dumps.length
  // What `dd` was given is the reason for the page, however many dumps came first.
  const wanted = (): boolean => {
    const room = (call.dies && !scope.died) || hasRoom(scope)
    if (!room) drop(scope)
    return room
  }
  try {
    eachDump(call, scope.settings, wanted, (dump, read) => keep(scope, dump, read))
  } finally {
    if (call.dies) stop(scope)
    else if (scope.dumps.length > before) show(scope)
  }
}

export function recordOutside(call: Call, settings: Settings): void {
  const dumps: Dump[] = []
  eachDump(
    call,
    settings,
    () => true,
    (dump) => dumps.push(dump),
  )
  printReport({ dumps, dropped: 0, died: call.dies })
}
