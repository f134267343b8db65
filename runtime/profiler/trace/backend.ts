import { createHook, executionAsyncResource } from 'node:async_hooks'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Scope } from '../../request/scope'
import type { Backend } from '../backend'
import type { ProfileFunction } from '../model'
import { ownershipOf, ownsEverything } from '../sample/ownership'
import { type Branch, type CallTree, createCallTree, MAX_DEPTH, MAX_NODES } from './calls'
import { isInstrumented, listen } from './flag'
import { type CallStack, createCallStack, now } from './stack'

const NOT_TRACED =
  'The trace back end needs instrumented code. Start the app with ' +
  '"DUMPDIE_TRACE=1 node --import dumpdie/register", or give the bundler plugin "trace: true". ' +
  'A build that strips the calls, as under NODE_ENV=production, is never instrumented.'

const { nodeTiming } = performance

/** Tells `stack` when the request, or with no scope the process, holds the thread. It returns the way to stop. */
function follow(scope: Scope | undefined, stack: CallStack): () => void {
  const ownership = scope ? ownershipOf(scope) : ownsEverything
  const starters = new WeakMap<object, Branch>()
  const outer: boolean[] = []
  let [ours, othersRan, idleBefore] = [false, false, nodeTiming.idleTime]

  /** With nothing else run in a gap, what the loop itself took is part of the wait. */
  function idleMs(): number {
    const before = idleBefore
    idleBefore = nodeTiming.idleTime
    return scope && !othersRan && !ours ? Infinity : idleBefore - before
  }

  function switchTo(own: boolean, resource?: object): void {
    if (own === ours) return
    if (own) stack.hold(resource && starters.get(resource), idleMs())
    else stack.release(scope !== undefined && !outer.includes(true))
    ours = own
    othersRan = false
    if (scope) listen(stack.enter, own)
  }

  const hook = createHook({
    init(_id, _type, _trigger, resource) {
      ownership.made(resource)
      if (scope && !ours) return
      const starter = stack.current() ?? starters.get(executionAsyncResource())
      if (starter) starters.set(resource, starter)
    },
    before() {
      const resource = executionAsyncResource()
      const own = ownership.owns(resource)
      outer.push(ours)
      switchTo(own, resource)
      othersRan ||= !own
    },
    after: () => switchTo(outer.pop() ?? false),
  }).enable()
  listen(stack.enter, !scope)

  return () => {
    stack.close(idleMs())
    hook.disable()
    ownership.stop()
    listen(stack.enter, false)
  }
}

function notesOn({ limits }: CallTree, functions: ProfileFunction[], whole: boolean): string[] {
  const calls = functions.reduce((sum, fn) => sum + (fn.calls ?? 0), 0)
  const notes: [applies: boolean, text: string][] = [
    [
      calls === 0,
      'No instrumented function ran. Only the files that "include" and "exclude" select are instrumented ' +
        '(DUMPDIE_INCLUDE and DUMPDIE_EXCLUDE for the loader), which by default leaves out node_modules.',
    ],
    [
      calls > 0,
      'Time in code that is not instrumented, such as packages and Node, counts as its caller’s own.',
    ],
    [
      calls > 10_000,
      'Each traced call reads the clock twice, so a brief function that is called often looks slower than it is.',
    ],
    [
      functions.some(({ overlapMs = 0 }) => overlapMs > 1),
      'Some functions waited at the same time. Each is given its whole wait, so own times add up to more ' +
        'than the total. On arrows and in the flame graph such time belongs to the function that came back first.',
    ],
    [
      whole,
      'Loading and instrumenting the files shows as “(untraced code)”, “(waiting)” or time of a function that loads one.',
    ],
    [limits.deep, `Recursion below a depth of ${MAX_DEPTH} is drawn at that depth.`],
    [
      limits.full,
      `The call tree reached its limit of ${MAX_NODES} paths. Counts and own times are exact, but later paths ` +
        'were merged into earlier ones, so cumulative times and the graphs are not.',
    ],
  ]
  return notes.filter(([applies]) => applies).map(([, text]) => text)
}

/** Counts and times the calls that instrumented code reports while the request's own callbacks run. */
export const traceBackend: Backend = {
  // The command's profile starts before the script's first file has loaded.
  unavailable: (whole) => (whole || isInstrumented() ? undefined : NOT_TRACED),

  start(scope, { clock }) {
    const start = now()
    const tree = createCallTree()
    const stopFollowing = follow(scope, createCallStack(tree, !scope))
    return {
      stop() {
        stopFollowing()
        const durationMs = now() - start
        const measured = tree.measure(clock === 'wall')
        return { ...measured, durationMs, notes: notesOn(tree, measured.functions, !scope) }
      },
    }
  },

  command: {
    nodeArgs: ['--import', pathToFileURL(join(__dirname, '../../../entries/register.mjs')).href],
    env: { DUMPDIE_TRACE: '1', DUMPDIE_STRIP: '0' },
  },
}
