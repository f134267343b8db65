// Throughput of servers in processes of their own, under wrk on loopback.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { project, startServer } from '../test/support/project.mjs'
import { request } from '../test/support/server.mjs'
import { interleave, time } from './measure.mjs'

const STARTS = Number(process.env.DUMPDIE_BENCH_STARTS ?? 5)
const TURN_MS = 50
const WARM_TURNS = 50
const TURNS = 60

export const startApp = (env) =>
  startServer(['--expose-gc', join(import.meta.dirname, 'apps/server.cjs')], { cwd: project(), env })

/** Starts wrk, and gives the function that stops it and counts its answers. */
export function startLoad(url) {
  const wrk = spawn('wrk', ['-t1', '-c16', '-d1h', '--timeout', '1m', url])
  const output = text(wrk.stdout)
  return async () => {
    wrk.kill('SIGINT')
    const report = await output
    assert.doesNotMatch(report, /Non-2xx|Socket errors/, report)
    return Number(/(\d+) requests in/.exec(report)[1])
  }
}

/** The inspector's newest row number. Reading it waits until every finished request is stored. */
export const storedSoFar = async ({ url }) =>
  (await request(`${url}/_dumpdie/api/requests?limit=0`)).json().cursor

/** Lets a stopped server run, with all its threads, for as long as `work` takes. Gives that time. */
async function during({ child }, work) {
  child.kill('SIGCONT')
  const ms = await time(work)
  child.kill('SIGSTOP')
  return ms
}

/**
 * Requests a second. A virtual machine's speed changes from one second to the next, so the servers take short
 * turns, each under its own wrk. One that is stopped leaves no collection or write to run in another's turn.
 */
async function takeTurns(entrants, turns) {
  const stops = entrants.map(({ server, path = '/' }) => startLoad(server.url + path))
  await sleep(200)
  const turnsOf = entrants.map(
    ({ server }) =>
      () =>
        during(server, () => sleep(TURN_MS)),
  )
  const times = await interleave(turnsOf, turns)
  const counts = await Promise.all(stops.map((stop) => stop()))
  const rates = []
  for (const [index, entrant] of entrants.entries()) {
    let ms = times[index].reduce((sum, turn) => sum + turn)
    // The time to write what is still queued counts too.
    if (entrant.stores) {
      ms += await during(entrant.server, async () => {
        const stored = await storedSoFar(entrant.server)
        assert.ok(stored - (entrant.stored ?? 0) >= counts[index], 'requests were lost')
        entrant.stored = stored
      })
    }
    rates.push((1000 * counts[index]) / ms)
  }
  return rates
}

/** Each variant is `{ start, path?, stores? }`. Each round starts the servers afresh, since V8's luck varies. */
export async function compareThroughput(variants) {
  const results = {}
  for (let round = 0; round < STARTS; round++) {
    const entrants = []
    try {
      for (const [name, variant] of Object.entries(variants)) {
        const server = await variant.start()
        entrants.push({ ...variant, name, server })
        server.child.kill('SIGSTOP')
      }
      await takeTurns(entrants, WARM_TURNS)
      for (const [index, rate] of (await takeTurns(entrants, TURNS)).entries()) {
        results[entrants[index].name] ??= []
        results[entrants[index].name].push(rate)
      }
    } finally {
      for (const { server } of entrants) server.child.kill('SIGCONT')
      await Promise.all(entrants.map(({ server }) => server.stop()))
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
