// Throughput of servers in processes of their own, under wrk on loopback.
import assert from 'node:assert/strict'
import { join } from 'node:path'
import { project, run, startServer } from '../test/support/project.mjs'
import { request } from '../test/support/server.mjs'
import { interleave, time } from './measure.mjs'

const STARTS = Number(process.env.DUMPDIE_BENCH_STARTS ?? 3)
const ROUNDS_A_START = 3

export const startApp = (env) =>
  startServer(['--expose-gc', join(import.meta.dirname, 'apps/server.cjs')], { cwd: project(), env })

export async function wrk(url, seconds) {
  const { stdout } = await run(['-t1', '-c16', `-d${seconds}s`, url], { command: 'wrk' })
  assert.doesNotMatch(stdout, /Non-2xx|Socket errors/, stdout)
  const count = Number(/(\d+) requests in/.exec(stdout)[1])
  return { count, seconds: count / Number(/Requests\/sec:\s+([\d.]+)/.exec(stdout)[1]) }
}

/** The inspector's newest row number. Reading it waits until every finished request is stored. */
export const storedSoFar = async ({ url }) =>
  (await request(`${url}/_dumpdie/api/requests?limit=0`)).json().cursor

/** Requests a second. For a server that `stores`, the time to write what is still queued counts too. */
async function throughput(server, { path = '/', stores }, seconds) {
  const before = stores && (await storedSoFar(server))
  const load = await wrk(server.url + path, seconds)
  if (!stores) return load.count / load.seconds
  const drainMs = await time(async () =>
    assert.ok((await storedSoFar(server)) - before >= load.count, 'requests were lost'),
  )
  return load.count / (load.seconds + drainMs / 1000)
}

/** Each variant is `{ start, path?, stores? }`. Servers are started afresh several times, since V8's luck varies. */
export async function compareThroughput(variants) {
  const results = {}
  for (let start = 0; start < STARTS; start++) {
    const servers = []
    const rounds = {}
    try {
      for (const [name, variant] of Object.entries(variants)) {
        const server = await variant.start()
        servers.push(server)
        await throughput(server, variant, 2)
        rounds[name] = () => throughput(server, variant, 1)
      }
      await interleave(rounds, ROUNDS_A_START, results)
    } finally {
      await Promise.all(servers.map((server) => server.stop()))
    }
  }
  return results
}

export const variantsOf = (names, env) =>
  Object.fromEntries(
    names.map((name) => [
      name,
      { start: () => startApp({ ...env, VARIANT: name }), stores: name === 'inspector' },
    ]),
  )
