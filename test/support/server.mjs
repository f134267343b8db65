import { once } from 'node:events'
import http from 'node:http'

/** Serves a `node:http` handler, an Express app or a Fastify instance on a free loopback port. */
export async function listen(app) {
  if (app.ready) await app.ready()
  const server = app.ready ? app.server : http.createServer(app)
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const url = `http://127.0.0.1:${server.address().port}`
  return {
    url,
    server,
    request: (path, options) => request(url + path, options),
    /** The parsed answer to a request that accepts JSON. */
    json: async (path, options) =>
      (
        await request(url + path, {
          ...options,
          headers: { accept: 'application/json', ...options?.headers },
        })
      ).json(),
    async close() {
      server.closeAllConnections()
      await (app.ready ? app.close() : undefined)
      server.close()
    },
  }
}

/** One exchange as it went over the wire: no redirect followed, nothing decompressed, any header allowed. */
export async function request(url, { body, ...options } = {}) {
  const outgoing = http.request(url, { agent: false, ...options })
  outgoing.end(body)
  const [response] = await once(outgoing, 'response')
  const bytes = Buffer.concat(await response.toArray())
  const { statusCode: status, headers, rawHeaders } = response
  const text = bytes.toString()
  return {
    status,
    headers,
    rawHeaders,
    bytes,
    text,
    json: () => JSON.parse(text),
    reused: outgoing.reusedSocket,
  }
}
