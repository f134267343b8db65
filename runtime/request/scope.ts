import { AsyncLocalStorage } from 'node:async_hooks'
import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Dump } from '../dump/model'
import type { Settings } from '../options/settings'
import { shared } from '../shared'

/** What an adapter alone knows about a request. */
export interface Framework {
  /** The framework's own request object, which `authorize` and other callbacks of the user receive. */
  request(scope: Scope): object
  /** The path below which the adapter is mounted: '' or '/admin'. */
  mountPath(scope: Scope): string
  /** The matched route's whole pattern, such as `/users/:id`, once routing has run. */
  route(scope: Scope): string | undefined
  /** Takes query parameters out of every place where the app could see them. */
  hideParams(scope: Scope, names: string[]): void
  /** Tells the framework that we answer in the app's place. It may be called more than once. */
  takeOver(scope: Scope): void
}

/** An answer of ours. */
export interface Reply {
  status: number
  headers: Record<string, string>
  body: string | Uint8Array
}

/** The grip that `holdResponse` has on a response. */
export interface Hold {
  owner: 'dump' | 'profiler'
  /** `released`: the client left, or the app wrote past us, so no reply will be sent. */
  state: 'holding' | 'answered' | 'released'
  /** Answers now, without waiting for the app to end its response. */
  finish(): void
}

/** The methods through which a response leaves, as the adapter found them until something takes their place. */
export type Outlets = Record<'writeHead' | 'write' | 'end', (...args: unknown[]) => unknown>

/** One request, from the adapter's first sight of it. */
export interface Scope {
  readonly req: IncomingMessage
  readonly res: ServerResponse
  readonly outlets: Outlets
  readonly settings: Settings
  readonly framework: Framework
  /** The adapter's own object for this request, such as Fastify's reply. */
  readonly native: unknown
  /** Path and query as the client sent them, before any mounting or rewriting. */
  readonly url: string
  /** The verdict of `mayInspect`, once it has been asked for. */
  authorised: boolean | Promise<boolean> | undefined
  /** False where `dump` and `dd` must only hand back their value: an unauthorised request in production. */
  dumping: boolean
  /** The `deepcopy: false` ones read their value when `snapshot` is first read. */
  readonly dumps: Dump[]
  droppedDumps: number
  died: boolean
  /** What the app threw or passed to `next`. */
  error: { value: unknown } | undefined
  hold: Hold | undefined
  /** The client got a page of ours, or the app's page with our panel in it. It holds unmasked values. */
  replaced: boolean
  /** Set by the inspector on a request that it records. */
  inspector: InspectorLink | undefined
}

/** All that the dump side knows of the inspector, whose recording of the request extends this. */
export interface InspectorLink {
  summary(): { url: string; durationMs: number; queryCount: number }
}

/** What follows a request through its awaits and callbacks. */
export interface Context {
  /** Absent below a disabled adapter. */
  readonly scope: Scope | undefined
  /** The innermost timed block. */
  readonly block?: unknown
}

/**
 * The inspector and the profiler are each one of these. It runs inside the request's context, and either
 * calls `next` to go on to the app, or answers with `answer` from ./answer.
 */
export type Feature = (scope: Scope, next: () => void) => void

export const contexts: AsyncLocalStorage<Context> = shared('contexts', () => new AsyncLocalStorage())

export const currentScope = (): Scope | undefined => contexts.getStore()?.scope
