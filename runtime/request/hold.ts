import { ServerResponse } from 'node:http'
import { warn } from '../warn'
import { type Output, send } from './answer'
import { applyHead, callBack, type Method, mute, override, reclaim } from './response-methods'
import type { Hold, Reply, Scope } from './scope'

/** What became of the app's own response. */
export interface Held {
  status: number
  location?: string
  /** The app had not ended it. */
  unfinished: boolean
  /** The reply cannot be sent: the client has left, or the app wrote past us. */
  aborted: boolean
}

/** A source that is never told to wait could keep the event loop to itself. */
const WRITES_A_TURN = 64

function failure(error: unknown): Reply {
  warn('could not make the reply', error)
  const body = `dumpdie could not make its reply: ${(error as Error | undefined)?.stack ?? error}\n`
  return { status: 500, headers: { 'content-type': 'text/plain; charset=utf-8' }, body }
}

/**
 * Swallows whatever the app sends from now on, and sends `reply` in its place once the app ends its response,
 * has streamed for `streamTimeoutMs`, or `finish` is called. It gives undefined when it is too late for that.
 *
 * Middleware that was mounted after the adapter counts as the app. The reply passes through what came before.
 */
export function holdResponse(
  scope: Scope,
  owner: Hold['owner'],
  reply: (held: Held) => Reply | Promise<Reply>,
  streamTimeoutMs?: number,
): Hold | undefined {
  const { res } = scope
  if (scope.hold || !reclaim(res)) return undefined
  let state: 'holding' | 'preparing' | 'passing' | 'sent' = 'holding'
  const hold: Hold = { owner, state: 'holding', finish: () => finish(true) }
  let begun = false
  let writes = 0
  let timer: NodeJS.Timeout | undefined

  function pretend(sent: (() => boolean) | undefined): void {
    if (sent) Object.defineProperty(res, 'headersSent', { configurable: true, get: sent })
    else Reflect.deleteProperty(res, 'headersSent')
  }

  function deliver(made: Reply): void {
    state = 'passing'
    pretend(undefined)
    try {
      if (!res.destroyed) send(scope, made, inner as Output)
    } catch (error) {
      warn('could not send the reply', error)
      inner.destroy()
    }
    state = 'sent'
    mute(scope)
  }

  function finish(unfinished: boolean, aborted = false): void {
    if (state !== 'holding') return
    state = 'preparing'
    hold.state = aborted ? 'released' : 'answered'
    clearTimeout(timer)
    try {
      if (!aborted) scope.framework.takeOver(scope)
      scope.replaced ||= !aborted
      const location = res.getHeader('location')?.toString()
      const made = reply({ status: res.statusCode, location, unfinished, aborted })
      if (aborted) Promise.resolve(made).catch(failure)
      else if ('then' in made) made.then(deliver, (error) => deliver(failure(error)))
      else deliver(made)
    } catch (error) {
      if (!aborted) deliver(failure(error))
    }
  }

  function letGo(): void {
    if (state !== 'holding') return
    finish(true, true)
    state = 'passing'
    pretend(undefined)
  }

  function begin(streaming: boolean): void {
    // As in Node, the first byte brings on the head, which is when sessions set their cookies.
    if (!begun && state === 'holding') res.writeHead(res.statusCode)
    if (!streaming || streamTimeoutMs === undefined || state !== 'holding') return
    timer ??= setTimeout(finish, streamTimeoutMs, true)
  }

  const swallowing = {
    writeHead(...args: unknown[]) {
      if (state === 'holding') applyHead(res, args)
      begun = true
      return res
    },
    flushHeaders: () => begin(true),
    write(...args: unknown[]) {
      begin(true)
      const callback = args.at(-1)
      if (typeof callback === 'function') setImmediate(callback as () => void)
      if (++writes < WRITES_A_TURN) return true
      if (writes === WRITES_A_TURN) setImmediate(drain)
      return false
    },
    end(...args: unknown[]) {
      callBack(args)
      begin(false)
      finish(false)
      return res
    },
    destroy(error?: unknown) {
      if (error && state === 'holding') scope.error ??= { value: error }
      finish(true)
      return res
    },
  }

  function drain(): void {
    writes = 0
    res.emit('drain')
  }

  const methods = Object.entries(swallowing).map(([name, swallow]): [string, Method] => [
    name,
    (...args) => (state === 'passing' ? inner[name as keyof typeof swallowing] : swallow)(...args),
  ])
  const inner = override(scope, Object.fromEntries(methods) as Record<keyof typeof swallowing, Method>)

  // Bytes arrive here only from a `write` or `end` that was taken hold of before the adapter ran. Node believes
  // that the head is written by then, so all that can be done is to write it and stand aside.
  const raw: Record<'_send', Method> = override(scope, {
    _send(...args) {
      if (state !== 'holding') return raw._send(...args)
      letGo()
      inner.writeHead(res.statusCode)
      const empty = (args[0] as string | Uint8Array).length === 0
      return empty ? raw._send(...args) : Reflect.apply(ServerResponse.prototype.write, res, args.slice(0, 3))
    },
  })

  // After an error, frameworks cut the connection if the head has left, and our page would be lost with it.
  pretend(() => begun && !scope.error)
  res.once('close', letGo)
  scope.hold = hold
  return hold
}
