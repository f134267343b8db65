import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Options } from '../options/settings'
import { isDieSignal } from '../request/die'
import { contextOf, noteError, openScope } from '../request/open'
import { hideParams } from '../request/query'
import { contexts, type Framework, type Scope } from '../request/scope'
import { noteSecondAdapter, passThrough, start } from './start'

const framework: Framework = {
  request: ({ req }) => req,
  mountPath: () => '',
  route: () => undefined,
  hideParams: ({ req }, names) => hideParams(req, undefined, names),
  takeOver() {},
}

/** An error that a page of ours is about to show stops here. Any other goes on as it would have. */
function settle(scope: Scope, error: unknown): void {
  if (isDieSignal(error)) return
  noteError(scope, error)
  if (scope.hold?.state !== 'holding') throw error
  console.error(error)
  scope.res.statusCode = 500
  scope.hold.finish()
}

function runHandler(scope: Scope, handler: () => unknown): unknown {
  try {
    const result = handler() as Promise<unknown> | undefined
    return typeof result?.catch === 'function' ? result.catch((error) => settle(scope, error)) : result
  } catch (error) {
    return settle(scope, error)
  }
}

/**
 * Wraps a `node:http` handler, such as Koa's `app.callback()`.
 *
 * @example
 * http.createServer(dumpdie((req, res) => res.end(dump(req.url)))).listen(3000)
 */
export function dumpdie<Request extends IncomingMessage, Response extends ServerResponse>(
  handler: (req: Request, res: Response) => unknown,
  options?: Options<Request>,
): (req: Request, res: Response) => unknown {
  if (typeof handler !== 'function') {
    throw new TypeError('dumpdie: dumpdie/http takes the request handler first: dumpdie(handler, options).')
  }
  const { settings, proceed } = start(options)
  return function (this: unknown, ...args) {
    const [req, res] = args
    const app = (): unknown => handler.apply(this, args)
    if (!settings.enabled) return passThrough(app)
    if (contextOf(req)) {
      noteSecondAdapter(settings)
      return app()
    }
    const context = openScope(settings, framework, req, res)
    let result: unknown
    contexts.run(context, proceed, context.scope, () => {
      result = runHandler(context.scope, app)
    })
    return result
  }
}

export default dumpdie
