// The places where the Fastify adapter reaches past public API. Each does nothing where its symbol is gone.
import type { FastifyInstance, FastifyReply } from 'fastify'
import { isDieSignal } from '../request/die'
import type { Scope } from '../request/scope'

interface PendingCookie {
  name: string
  value: string
  opts: object
}

const takenOver = new WeakSet<FastifyReply>()

function internal<Value>(holder: object, description: string): Value | undefined {
  const key = Object.getOwnPropertySymbols(holder).find((symbol) => symbol.description === description)
  return key && (holder as Record<symbol, Value>)[key]
}

/** Puts `hook` ahead of the hooks of its kind that were added before us, where there are any. */
export function runBeforeOtherHooks(
  app: FastifyInstance,
  kind: 'onRequest' | 'onError',
  hook: unknown,
): void {
  const hooks = internal<Record<string, unknown[]>>(app, 'fastify.hooks')?.[kind]
  if (hooks?.length) hooks.unshift(hook)
  for (const child of internal<FastifyInstance[]>(app, 'fastify.children') ?? [])
    runBeforeOtherHooks(child, kind, hook)
}

/** Fastify keeps headers on the reply, and @fastify/cookie its cookies beside them, until the reply is sent. */
function copyHeaders(reply: FastifyReply): void {
  const { raw } = reply
  for (const [name, value] of Object.entries(reply.getHeaders()))
    if (value !== undefined) raw.setHeader(name, value)
  const { serializeCookie } = reply.server as {
    serializeCookie?(name: string, value: string, opts: object): string
  }
  const pending = internal<Map<string, PendingCookie> | null>(reply, 'fastify.reply.setCookies')
  for (const { name, value, opts } of pending?.values() ?? []) {
    if (serializeCookie) raw.appendHeader('set-cookie', serializeCookie(name, value, opts))
  }
}

/** Fastify logs a handler that rejects after its reply was sent, which is just what `dd` makes it do. */
function withoutSignal(log: FastifyReply['log']): FastifyReply['log'] {
  const error = (...args: [{ err?: unknown }?]): void => {
    if (!isDieSignal(args[0]?.err) && !isDieSignal(args[0])) Reflect.apply(log.error, log, args)
  }
  return Object.create(log, { error: { value: error } })
}

export function takeOver({ native, died }: Scope): void {
  const reply = native as FastifyReply
  if (died) reply.log = reply.request.log = withoutSignal(reply.log)
  if (takenOver.has(reply)) return
  takenOver.add(reply)
  if (!reply.raw.headersSent) copyHeaders(reply)
  reply.hijack()
  reply.send = () => reply
}
