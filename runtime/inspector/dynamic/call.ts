// One call of a prepared function. Its blocks have no callback to run in a context, so the context is entered
// in place, and left again wherever the function gives up the thread.
import { types } from 'node:util'
import { type Context, contexts } from '../../request/scope'
import { shared } from '../../shared'
import { beginBlock, endBlock, follow, isThenable, noteFailure } from '../blocks'
import { currentRecording, type RawBlock } from '../recording'
import { BLOCK_GLOBAL, type BlockCall, type BlockSite, blockSteps } from './protocol'

interface Open {
  site: number
  block: RawBlock
  context: Context
  /** The function returned a promise, with which the block ends. */
  followed: boolean
}

type Methods = Record<string | symbol, ((...args: unknown[]) => unknown) | undefined>

/** By target id. The loader may have prepared a function that the app does not ask for after all. */
const names = shared('inspector.dynamic', () => new Map<string, string>())

/** An object with these methods of `target`, which run in `context`. */
function bound(
  target: unknown,
  keys: (string | symbol)[],
  context: Context,
  after = (value: unknown) => value,
) {
  const methods = target as Methods | undefined
  const present = keys.filter((key) => typeof methods?.[key] === 'function')
  const through =
    (key: string | symbol) =>
    (...args: unknown[]) =>
      after(contexts.run(context, () => methods?.[key]?.(...args)))
  return present.length ? Object.fromEntries(present.map((key) => [key, through(key)])) : target
}

/** A query builder or a cursor starts its work only after the pause, and the block must still own that. */
function keptIn(context: Context, operand: unknown, step: number): unknown {
  if (step === blockSteps.iterate || step === blockSteps.delegate) {
    const steer = (iterator: unknown): unknown => bound(iterator, ['next', 'return', 'throw'], context)
    return bound(operand, [Symbol.asyncIterator, Symbol.iterator], context, steer)
  }
  const isPlainPromise = types.isPromise(operand) && operand.constructor === Promise
  return step === blockSteps.await && !isPlainPromise && isThenable(operand)
    ? bound(operand, ['then'], context)
    : operand
}

function startCall(...sites: BlockSite[]): BlockCall | undefined {
  if (!currentRecording()) return undefined
  let open: Open[] = []
  let outer = contexts.getStore()
  let paused = false

  const enter = (context = outer): void => contexts.enterWith(context as Context)
  const chosen = (site?: number): Open[] => open.filter((each) => site === undefined || each.site === site)

  function resume(): void {
    if (!paused) return
    paused = false
    outer = contexts.getStore()
    if (open.length) enter(open.at(-1)?.context)
  }

  function pause(operand: unknown, step: number): unknown {
    const inner = paused ? undefined : open.at(-1)?.context
    paused = true
    if (!inner) return operand
    enter()
    return keptIn(inner, operand, step)
  }

  function begin(site: number): void {
    resume()
    const [id, file, line] = sites[site] as BlockSite
    const name = names.get(id)
    const begun = name === undefined ? undefined : beginBlock(name, { file, line })
    if (!begun) return
    open.push({ site, ...begun, followed: false })
    enter(begun.context)
  }

  function close(site?: number): void {
    const ending = chosen(site)
    for (const { block, followed } of ending) if (!followed) endBlock(block)
    open = open.filter((each) => !ending.includes(each))
    if (ending.length && !paused) enter(open.at(-1)?.context)
  }

  function handBack(value: unknown): unknown {
    if (!isThenable(value)) return value
    for (const each of open) each.followed = true
    return open.reduceRight<unknown>((result, { block, context }) => follow(result, block, context), value)
  }

  return (value, step = blockSteps.close, site) => {
    if (step === blockSteps.return) return handBack(value)
    if (step === blockSteps.open) begin(site as number)
    else if (step === blockSteps.close) close(site)
    else if (step === blockSteps.resume) resume()
    else if (step === blockSteps.fail) for (const { block } of chosen(site)) noteFailure(block, value)
    else return pause(value, step)
    return value
  }
}

/** From now on, the code that is prepared for this target makes blocks of this name. */
export function switchOn(id: string, name: string): void {
  names.set(id, name)
  if (!(BLOCK_GLOBAL in globalThis)) Object.defineProperty(globalThis, BLOCK_GLOBAL, { value: startCall })
}
