// One middleware sees neither the errors of those after it nor the route that matched. Both pass through the
// router's layers, so their methods are wrapped; for a request without a scope they do what they did.
import type { IncomingMessage } from 'node:http'
import { unescape as decode } from 'node:querystring'
import { contextOf, noteError } from '../request/open'
import { contexts } from '../request/scope'
import { shared } from '../shared'

type Next = (error?: unknown) => void

interface Layer {
  handle: unknown
  keys?: unknown[]
  route?: { path: unknown }
}

interface App {
  parent?: App
  _router?: Router
  router?: Router
}

interface Router {
  stack?: Layer[]
  use(handler: unknown): unknown
}

export interface ExpressRequest extends IncomingMessage {
  app?: App
  baseUrl?: string
  params?: Record<string, unknown>
}

export interface Routing {
  mountPath: string
  route: string | undefined
  /** The patterns of mount paths that hold parameters, by the path that they matched. */
  mounts: Map<string, string> | undefined
}

const wrapped = shared('expressLayers', () => new WeakSet<object>())
const closingLayers = shared('expressClosingLayers', () => new WeakSet<Layer>())

/** A matched mount path, split into the pattern of its known start and the rest. */
function splitBase({ mounts }: Routing, base: string): [string, string] {
  const known = mounts && [...mounts.keys()].findLast((path) => `${base}/`.startsWith(`${path}/`))
  return known ? [mounts.get(known) as string, base.slice(known.length)] : ['', base]
}

/** Express keeps no pattern of a mount path, so the parameters' values in it are turned back into names. */
function noteLayer(routing: Routing, layer: Layer, { baseUrl = '', params = {} }: ExpressRequest): void {
  if (layer.route) {
    const base = routing.mounts ? splitBase(routing, baseUrl).join('') : baseUrl
    routing.route = base && layer.route.path === '/' ? base : `${base}${layer.route.path}`
  } else if (layer.keys?.length && baseUrl) {
    const [known, rest] = splitBase(routing, baseUrl)
    const segments = rest.split('/')
    for (const [name, value] of Object.entries(params).reverse()) {
      const index = segments.findLastIndex((segment) => segment && decode(segment) === value)
      if (index >= 0) segments[index] = `:${name}`
    }
    routing.mounts ??= new Map()
    routing.mounts.set(baseUrl, known + segments.join('/'))
  }
}

type Handle = (this: Layer, req: ExpressRequest, res: unknown, next: Next) => void
type HandleError = (this: Layer, error: unknown, req: ExpressRequest, res: unknown, next: Next) => void

const aroundRequest = (original: Handle): Handle =>
  function (req, res, next) {
    const context = contextOf(req)
    if (!context) return original.call(this, req, res, next)
    const { scope } = context
    if (scope.died) return
    if (scope.inspector && scope.native) noteLayer(scope.native as Routing, this, req)
    if (contexts.getStore()?.scope === scope) return original.call(this, req, res, next)
    // A middleware called `next` from a pooled connection's callback, in no context or in another request's.
    contexts.run(context, () => original.call(this, req, res, next))
  }

const aroundError = (original: HandleError): HandleError =>
  function (error, req, res, next) {
    const context = contextOf(req)
    if (!context) return original.call(this, error, req, res, next)
    // After `dd` the request is answered: error handlers would log it, and Express would cut the connection.
    if (context.scope.died) return
    noteError(context.scope, error)
    contexts.run(context, () => original.call(this, error, req, res, next))
  }

const wrappers = {
  handleRequest: aroundRequest,
  handleError: aroundError,
  // Their names in Express 4.
  handle_request: aroundRequest,
  handle_error: aroundError,
}

function wrapLayers(prototype: Record<string, Handle & HandleError>): void {
  if (wrapped.has(prototype)) return
  wrapped.add(prototype)
  for (const [name, wrap] of Object.entries(wrappers)) {
    const original = prototype[name]
    if (original) prototype[name] = wrap(original) as Handle & HandleError
  }
}

/** Wraps the layers of the request's app, and ends its stack with one that every unhandled error must pass. */
export function watchRouter(req: ExpressRequest): void {
  let { app } = req
  while (app?.parent) app = app.parent
  // In Express 4, reading `router` throws.
  const router = app?._router ?? app?.router
  const last = router?.stack?.at(-1)
  if (!router || !last || closingLayers.has(last)) return
  wrapLayers(Object.getPrototypeOf(last))
  router.use(function dumpdieErrors(error: unknown, _req: unknown, _res: unknown, next: Next) {
    next(error)
  })
  closingLayers.add(router.stack?.at(-1) as Layer)
}
