import { dumpdie as forExpress } from 'dumpdie/express'
import { dumpdie as forFastify } from 'dumpdie/fastify'
import { dumpdie as forHttp } from 'dumpdie/http'
import express5 from 'express'
import express4 from 'express-4'
import fastify from 'fastify'
import { listen } from './server.mjs'

export const expresses = { 'Express 4': express4, 'Express 5': express5 }

const onExpress = (express) => (handler, options) => {
  const app = express()
  if (options !== null) app.use(forExpress(options))
  return app.use((req, res) => handler(req, res))
}

/** Each makes an app around one `(req, res)` handler of Node's own objects. Null options leave dumpdie out. */
export const adapters = {
  'Express 4': onExpress(express4),
  'Express 5': onExpress(express5),
  Fastify(handler, options) {
    const app = fastify()
    if (options !== null) app.register(forFastify, options)
    app.removeAllContentTypeParsers()
    app.addContentTypeParser('*', (_request, _body, done) => done())
    return app.all('*', async (request, reply) => {
      await handler(request.raw, reply.raw)
      return reply
    })
  },
  'node:http': (handler, options) => (options === null ? handler : forHttp(handler, options)),
}

/** Serves `app` while `use` runs. */
export async function serving(app, use) {
  const server = await listen(app)
  try {
    return await use(server)
  } finally {
    await server.close()
  }
}

/** Gives what was written to stderr while `work` ran. `work` can watch it grow through its argument. */
export async function stderrOf(work) {
  const { write } = process.stderr
  let text = ''
  process.stderr.write = (chunk) => {
    text += chunk
    return true
  }
  try {
    await work(() => text)
  } finally {
    process.stderr.write = write
  }
  return text
}

/** Runs `work` with NODE_ENV set. */
export async function inEnvironment(name, work) {
  process.env.NODE_ENV = name
  try {
    return await work()
  } finally {
    delete process.env.NODE_ENV
  }
}

export async function until(condition) {
  while (!(await condition())) await new Promise((resolve) => setTimeout(resolve, 5))
}
