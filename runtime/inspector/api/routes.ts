import type { IncomingMessage } from 'node:http'
import type { Profile } from '../../profiler/model'
import type { PageOptions } from '../../render/options'
import { preferredFormat } from '../../request/accept'
import type { Reply } from '../../request/scope'
import type { RequestRecord } from '../model'
import type { ExplainFlags } from '../sql/options'
import type { Store } from '../store/index'
import { linker, requestDetail } from './detail'
import {
  blockParams,
  flag,
  oneOf,
  type Params,
  readParams,
  requestParams,
  summaryParams,
  whole,
} from './params'
import { json, Refusal } from './replies'
import { readSource } from './source'

export interface ApiOptions {
  page: Required<PageOptions>
  explainFlags: ExplainFlags
}

/** One request to the API. */
export interface Call extends ApiOptions {
  store: Store
  req: IncomingMessage
  /** With the inspector's own path in front. */
  path: string
  /** What the route's pattern captured. */
  parts: string[]
  search: URLSearchParams
}

interface Route {
  method: 'GET' | 'POST' | 'DELETE'
  pattern: RegExp
  handle(call: Call): Promise<Reply>
}

const route = <Query extends object>(
  method: Route['method'],
  path: string,
  params: Params<Query>,
  handle: (call: Call, query: Query) => Promise<Reply>,
): Route => ({
  method,
  pattern: new RegExp(`^/api${path.replace(/:\w+/g, '([^/]+)')}/?$`),
  handle: (call) => handle(call, readParams(params, call.search)),
})

async function recordOf({ store, parts: [id = ''] }: Call): Promise<RequestRecord> {
  const record = await store.get(id)
  if (record) return record
  throw new Refusal(404, `No request has the id "${id}". It may be running still, or have been cleaned up.`)
}

function itemAt<Item>(items: Item[], name: string, index = ''): Item {
  if (!/^\d+$/.test(index))
    throw new Refusal(400, `The ${name} must be an index from 0, not "${index}".`, name)
  const item = items[Number(index)]
  if (item === undefined) throw new Refusal(404, `There is no ${name} ${index}: there are ${items.length}.`)
  return item
}

async function plan(call: Call): Promise<Reply> {
  const query = itemAt((await recordOf(call)).queries, 'query', call.parts[1])
  const { explainStored } = require('../sql/explain') as typeof import('../sql/explain')
  return json(await explainStored(query, call.explainFlags))
}

async function source(call: Call, { context = 10 }: { context?: number }): Promise<Reply> {
  const { queries, startedAt } = await recordOf(call)
  const frame = itemAt(itemAt(queries, 'query', call.parts[1]).stack, 'frame', call.parts[2])
  return json(await readSource(linker(call.page)(frame), startedAt, context))
}

async function profileView(call: Call, { embedded }: { embedded?: boolean }): Promise<Reply> {
  const { renderView, viewNames } = require('../../profiler/views') as typeof import('../../profiler/views')
  const views = oneOf(...viewNames)
  const view = views.read(call.parts[1] ?? '')
  if (!view) throw new Refusal(400, `The view must be ${views.expects}, not "${call.parts[1]}".`, 'view')
  const { profile } = await recordOf(call)
  if (!profile)
    throw new Refusal(404, 'This request has no profile. Choose requests for one with `cpuProfile`.')
  // Relative, since a proxy may have taken a prefix off the path.
  const folder = call.path.endsWith('/') ? '../' : ''
  const link = embedded ? undefined : (other: string) => folder + other
  return renderView(profile as Profile, view, {
    page: call.page,
    format: preferredFormat(call.req),
    link,
    embedded,
  })
}

export const routes: Route[] = [
  route('GET', '/health', {}, async ({ store }) => json(await store.health())),
  route('GET', '/summary', summaryParams, async ({ store }, query) => json(await store.summary(query))),
  route('GET', '/requests', requestParams, async ({ store }, query) => json(await store.list(query))),
  route('DELETE', '/requests', {}, async ({ store }) => json(await store.clear())),
  route('GET', '/requests/:id', {}, async (call) => json(requestDetail(await recordOf(call), call.page))),
  route('POST', '/requests/:id/queries/:query/plan', {}, plan),
  route('GET', '/requests/:id/queries/:query/frames/:frame/source', { context: whole(0, 50) }, source),
  route('GET', '/requests/:id/profile/:view', { embedded: flag }, profileView),
  route('GET', '/blocks', blockParams, async ({ store, page }, query) => {
    const found = await store.blocks(query)
    return json({ ...found, items: found.items.map(linker(page)) })
  }),
]
