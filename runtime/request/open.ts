// Written for the collector. V8 allocates two things straight in the old generation: an object literal that often
// survives, and a function written in `holder.name = function`. Either would keep its whole request alive until
// a full collection, so scopes are classes, and functions are named before they are assigned.
import type { EventEmitter } from 'node:events'
import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Settings } from '../options/settings'
import { isDieSignal } from './die'
import type { Method } from './response-methods'
import { type Context, contexts, type Framework, type Outlets, type Scope } from './scope'

const CONTEXT = Symbol.for('dumpdie.context')

type Marked = { [CONTEXT]?: RequestContext }

/** The context of a request that an adapter has seen. */
export const contextOf = (req: object): RequestContext | undefined => (req as Marked)[CONTEXT]

/**
 * The events of a request and its response come from the socket, in the connection's context. Body parsers
 * and `req.on('end')` would carry on with no scope, and a `dd` there would unwind through Node's parser.
 */
function bindEvents(emitter: EventEmitter, context: RequestContext): void {
  const { emit } = emitter
  function emitInContext(this: EventEmitter, ...args: Parameters<EventEmitter['emit']>): boolean {
    try {
      if (contexts.getStore()?.scope === context.scope || this.listenerCount(args[0]) === 0)
        return emit.apply(this, args)
      return contexts.run(context, () => emit.apply(this, args))
    } catch (error) {
      if (isDieSignal(error)) return true
      throw error
    }
  }
  emitter.emit = emitInContext
}

/**
 * In `res.end(dump(x))` the method is read before `dump` runs, and later middleware keeps its own copy, so
 * the place where a reply of ours can step in must exist from the start.
 */
function routeOutlets(res: ServerResponse): Outlets {
  const target = res as unknown as Outlets
  const outlets = { writeHead: target.writeHead, write: target.write, end: target.end }
  const writeHead: Method = (...args) => outlets.writeHead.apply(res, args)
  const write: Method = (...args) => outlets.write.apply(res, args)
  const end: Method = (...args) => outlets.end.apply(res, args)
  target.writeHead = writeHead
  target.write = write
  target.end = end
  return outlets
}

class OpenScope implements Scope {
  readonly outlets: Outlets
  readonly url: string
  authorised: Scope['authorised']
  dumping: boolean
  readonly dumps: Scope['dumps'] = []
  droppedDumps = 0
  died = false
  error: Scope['error']
  hold: Scope['hold']
  replaced = false
  inspector: Scope['inspector']

  constructor(
    readonly settings: Settings,
    readonly framework: Framework,
    readonly req: IncomingMessage,
    readonly res: ServerResponse,
    readonly native: unknown,
  ) {
    this.outlets = routeOutlets(res)
    this.url = (req as { originalUrl?: string }).originalUrl ?? req.url ?? '/'
    this.dumping = settings.development
  }
}

class RequestContext implements Context {
  constructor(readonly scope: Scope) {}

  /** Keeps the scope, and the options in it, out of a request that the app logs. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return '[dumpdie]'
  }
}

export function openScope(
  settings: Settings,
  framework: Framework,
  req: IncomingMessage,
  res: ServerResponse,
  native?: unknown,
): RequestContext {
  const context = new RequestContext(new OpenScope(settings, framework, req, res, native))
  // Making it non-enumerable would cost as much as all the rest of this function.
  const marked: Marked = req as object
  marked[CONTEXT] = context
  bindEvents(req, context)
  bindEvents(res, context)
  return context
}

/** Keeps the first error of a request: later ones are mostly what handlers made of it. */
export function noteError(scope: Scope, error: unknown): void {
  if (!scope.died) scope.error ??= { value: error }
}
