import type { IncomingMessage } from 'node:http'
import type { Reply } from '../../request/scope'
import { warn } from '../../warn'
import type { Store } from '../store/index'
import { uiReply } from '../ui/index'
import { isCrossSite } from './cross-site'
import { json, Refusal } from './replies'
import { type ApiOptions, type Call, routes } from './routes'
import type { ApiFailure } from './types'

/** `subPathAndQuery` is what follows `basePath` in the URL. It never rejects. */
export type Api = (req: IncomingMessage, subPathAndQuery: string, basePath: string) => Promise<Reply>

const failure = (status: number, body: ApiFailure, headers?: Reply['headers']): Reply =>
  json(body, status, headers)

function failureOf(error: unknown): Reply {
  if (error instanceof Refusal)
    return failure(error.status, { error: error.message, parameter: error.parameter })
  // By name, since the store may belong to another copy of the package.
  const { name, message } = Object(error) as Error
  if (name === 'StoreError') return failure(503, { error: message })
  warn('the inspector could not answer', error)
  return failure(500, { error: `The inspector failed: ${message}` })
}

async function dispatch(path: string, call: Omit<Call, 'parts'>): Promise<Reply> {
  const page = uiReply(call.req, path, call.page)
  if (page) return page
  const matching = routes.filter(({ pattern }) => pattern.test(path))
  if (matching.length === 0) throw new Refusal(404, `The inspector has nothing at ${call.path}.`)
  const method = call.req.method === 'HEAD' ? 'GET' : call.req.method
  const found = matching.find((route) => route.method === method)
  if (!found) {
    const allow = matching.map((route) => route.method).join(', ')
    return failure(405, { error: `${call.path} takes ${allow}, not ${method}.` }, { allow })
  }
  if (method !== 'GET' && isCrossSite(call.req)) {
    throw new Refusal(403, 'This request came from a page of another site, so it was refused.')
  }
  return found.handle({ ...call, parts: found.pattern.exec(path)?.slice(1) ?? [] })
}

/** Answers for everything below the inspector's path. The caller has checked that the client may look. */
export function createApi(store: Store, options: ApiOptions): Api {
  return (req, subPathAndQuery, basePath) => {
    const [path = ''] = subPathAndQuery.split('?', 1)
    const search = new URLSearchParams(subPathAndQuery.slice(path.length))
    return dispatch(path, { ...options, store, req, search, path: basePath + path }).catch(failureOf)
  }
}
