import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Options } from '../options/settings'
import { contextOf, openScope } from '../request/open'
import { hideParams } from '../request/query'
import { contexts, type Framework } from '../request/scope'
import { type ExpressRequest, type Routing, watchRouter } from './express-router'
import { offerHelper } from './express-views'
import { noteSecondAdapter, passThrough, start } from './start'

type Middleware = (req: IncomingMessage, res: ServerResponse, next: (error?: unknown) => void) => void

const framework: Framework = {
  request: ({ req }) => req,
  mountPath: ({ native }) => (native as Routing).mountPath,
  route: ({ native }) => (native as Routing).route,
  // Express 4 has parsed the query by now; in 5 it is a getter that reads the URL.
  hideParams: ({ req }, names) =>
    hideParams(req, Object.getOwnPropertyDescriptor(req, 'query')?.value, names),
  takeOver() {},
}

// Express gives each request and response another prototype, after which V8 before 13 (Node 24) builds a new
// hidden class for every property that anyone adds. Later ones reuse them, and a dictionary would be slower.
const SLOW_TO_EXTEND = Number.parseInt(process.versions.v8, 10) < 13

/** Deleting a property turns an object into a dictionary, where adding one is cheap. */
function makeDictionary<Holder extends object>(holder: Holder, key: keyof Holder): void {
  const value = holder[key]
  if (Object.hasOwn(holder, key) && delete holder[key]) holder[key] = value
}

/**
 * The middleware for Express 4 and 5. Mount it before the routes and middleware that you want to look into.
 *
 * @example
 * app.use(dumpdie({ inspector: true }))
 */
export function dumpdie(options?: Options): Middleware {
  if (options && 'headers' in Object(options) && 'socket' in options) {
    throw new TypeError('dumpdie: call it to make the middleware: app.use(dumpdie()), not app.use(dumpdie).')
  }
  const { settings, proceed } = start(options)
  let knownPrototype: unknown
  return function dumpdie(req: ExpressRequest, res, next) {
    // Each app has a prototype for its requests. Reading `req.app` would miss V8's cache every time, as above.
    if (Object.getPrototypeOf(req) !== knownPrototype) {
      knownPrototype = Object.getPrototypeOf(req)
      offerHelper(req.app)
    }
    if (!settings.enabled) return passThrough(next)
    if (contextOf(req)) {
      noteSecondAdapter(settings)
      return next()
    }
    if (SLOW_TO_EXTEND) {
      makeDictionary(req, 'complete')
      makeDictionary(res, 'sendDate')
    }
    watchRouter(req)
    const routing: Routing = { mountPath: req.baseUrl ?? '', route: undefined, mounts: undefined }
    const context = openScope(settings, framework, req, res, routing)
    contexts.run(context, proceed, context.scope, next)
  }
}

export default dumpdie
