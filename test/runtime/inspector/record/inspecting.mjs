import assert from 'node:assert/strict'
import { join } from 'node:path'
import { adapters, serving } from '../../../support/adapters.mjs'
import { project } from '../../../support/project.mjs'

export const MASK = '********'

/** One store a test file: each has a thread of its own. */
export const store = join(project(), 'data.db')

export const withInspector = (inspector, options) => ({ ...options, inspector: { store, ...inspector } })

/** Serves `app`, and gives `use` a server that can also read back what was recorded. */
export const inspecting = (app, use, { base = '/_dumpdie', headers } = {}) =>
  serving(app, (server) => {
    async function stored(id) {
      const reply = await server.request(`${base}/api/requests/${id}`, { headers })
      assert.equal(reply.status, 200, reply.text)
      return reply.json()
    }
    return use({
      ...server,
      stored,
      /** Makes a request, and gives its record with the client's view of the response as `reply`. */
      async recorded(path, options) {
        const reply = await server.request(path, options)
        return Object.defineProperty(await stored(reply.headers['x-dumpdie-id']), 'reply', { value: reply })
      },
      /** The records of a path, for requests whose client never saw an id. */
      async recordsOf(path) {
        const { items } = await server.json(`${base}/api/requests?limit=200`, { headers })
        return Promise.all(items.filter((item) => item.path === path).map(({ id }) => stored(id)))
      },
    })
  })

/** The record of one request to a `node:http` handler. */
export const recordOf = (handler, { path = '/', inspector, options, ...request } = {}) =>
  inspecting(adapters['node:http'](handler, withInspector(inspector, options)), (server) =>
    server.recorded(path, request),
  )

export const readAll = async (stream) => Buffer.concat(await stream.toArray())

export async function drain(req, res) {
  await readAll(req)
  res.end()
}

export const post = (type, body, headers) => ({
  method: 'POST',
  headers: { 'content-type': type, ...headers },
  body,
})

/** A request with these `FormData` entries, as `fetch` would send it. */
export async function multipart(...entries) {
  const form = new FormData()
  for (const entry of entries) form.append(...entry)
  const message = new Response(form)
  return post(message.headers.get('content-type'), Buffer.from(await message.arrayBuffer()))
}
