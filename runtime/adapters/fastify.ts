import type { FastifyInstance, FastifyReply, FastifyRequest, onRequestHookHandler } from 'fastify'
import type { Options } from '../options/settings'
import { contextOf, noteError, openScope } from '../request/open'
import { hideParams } from '../request/query'
import { contexts, type Framework, type Scope } from '../request/scope'
import { runBeforeOtherHooks, takeOver } from './fastify-internals'
import { noteSecondAdapter, passThrough, start } from './start'

const requestOf = ({ native }: Scope): FastifyRequest => (native as FastifyReply).request

function watchErrors(request: FastifyRequest, _reply: FastifyReply, error: unknown, done: () => void): void {
  const scope = contextOf(request.raw)?.scope
  // From a hook of `send`, the signal would go on to the error handlers, although `dd` has answered.
  if (scope?.died) return
  if (scope) noteError(scope, error)
  done()
}

/** Hooks run only for routes of their own plugin, so the inspector's path needs routes, though ours answers first. */
function claimPath(app: FastifyInstance, path: string): void {
  for (const url of [path, `${path}/*`]) {
    if (app.hasRoute({ method: 'GET', url: app.prefix + url })) continue
    // `hide` keeps the routes out of generated API documents.
    app.all(url, { logLevel: 'silent', schema: { hide: true } as object }, (_request, reply) =>
      reply.callNotFound(),
    )
  }
}

/**
 * The plugin for Fastify 5. It covers every route of the instance that registers it.
 *
 * @example
 * app.register(dumpdie, { inspector: true })
 */
export async function dumpdie(app: FastifyInstance, options: Options<FastifyRequest>): Promise<void> {
  if (typeof app?.addHook !== 'function') {
    throw new TypeError(
      'dumpdie: pass the plugin itself: app.register(dumpdie, options), not dumpdie(options).',
    )
  }
  // Fastify hands a plugin its own registration options too.
  const {
    prefix: _,
    logLevel: _level,
    logSerializers: _serializers,
    ...own
  } = options as Record<string, unknown>
  const { settings, proceed } = start(own)
  if (!settings.enabled) {
    // Outside development no call acts without a request's scope, so there is nothing to mark.
    if (settings.development) app.addHook('onRequest', (_request, _reply, done) => passThrough(done))
    return
  }
  const framework: Framework = {
    request: requestOf,
    mountPath: () => app.prefix,
    route: (scope) => requestOf(scope).routeOptions.url,
    hideParams: (scope, names) => hideParams(scope.req, requestOf(scope).query, names),
    takeOver,
  }
  const open = (reply: FastifyReply): ReturnType<typeof openScope> =>
    contextOf(reply.request.raw) ?? openScope(settings, framework, reply.request.raw, reply.raw, reply)
  const enter: onRequestHookHandler = (_request, reply, done) => contexts.run(open(reply), done)

  // Earlier hooks can dump, yet still run before `authorize`, which may need what they found out.
  runBeforeOtherHooks(app, 'onRequest', enter)
  app.addHook('onRequest', (_request, reply, done) => {
    const context = open(reply)
    if (context.scope.framework === framework) return contexts.run(context, proceed, context.scope, done)
    noteSecondAdapter(settings)
    done()
  })
  runBeforeOtherHooks(app, 'onError', watchErrors)
  app.addHook('onError', watchErrors)
  if (settings.inspector) {
    const { inspectorSettings } = require('../inspector/options') as typeof import('../inspector/options')
    claimPath(app, inspectorSettings(settings.inspector).path)
  }
}

// What fastify-plugin would set: our hooks belong to the instance that registers us.
Object.assign(dumpdie, {
  [Symbol.for('skip-override')]: true,
  [Symbol.for('plugin-meta')]: { name: 'dumpdie' },
})

export default dumpdie
