import assert from 'node:assert/strict'
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { root } from '../../../scripts/paths.mjs'
import { request } from '../../support/server.mjs'

export const fixtures = join(root, 'fixtures/profiler')

/** Starts a script that sends its port, and ends when we disconnect. */
export async function startServer(script = join(fixtures, 'server.cjs'), options = {}) {
  const child = fork(script, { execArgv: [], ...options, env: { ...process.env, ...options.env } })
  const exited = once(child, 'exit')
  const [port] = await Promise.race([once(child, 'message'), exited])
  assert.ok(child.connected, 'the server did not start')
  const url = `http://127.0.0.1:${port}`
  const json = async (path) => (await request(url + path, { headers: { accept: 'application/json' } })).json()
  return {
    url,
    json,
    table: (path, more = '') =>
      json(`${path}${path.includes('?') ? '&' : '?'}profile=time&fraction=1${more}`),
    async stop() {
      child.disconnect()
      await exited
    },
  }
}

export function row({ rows }, name) {
  const found = rows.filter((each) => each.name === name)
  assert.equal(found.length, 1, `one row for ${name} among ${rows.map((each) => each.name)}`)
  return found[0]
}

export const timeOf = ({ rows }, name) => rows.find((each) => each.name === name)?.cumulativeMs ?? 0

export function assertNear(actual, expected, margin) {
  assert.ok(Math.abs(actual - expected) <= margin, `${actual} is not within ${margin} of ${expected}`)
}

/** A profile from `[name, parent, selfMs, more]` nodes; `more` describes the function, and `edgeCalls` the node. */
export function madeProfile(nodes, more = {}) {
  const functions = []
  const indexOf = (name, { edgeCalls: _, ...fields } = {}) => {
    const known = functions.findIndex((fn) => fn.name === name)
    if (known >= 0) return known
    const place = { path: '/shop/app.js', file: 'app.js', line: functions.length + 1, column: 1 }
    return functions.push({ name, kind: 'app', ...place, calls: null, pcalls: null, ...fields }) - 1
  }
  return {
    version: 1,
    title: 'GET /orders',
    backend: 'sample',
    clock: 'cpu',
    durationMs: 100,
    notes: [],
    nodes: nodes.map(([name, parent, selfMs, fields]) => ({
      fn: indexOf(name, fields),
      parent,
      selfMs,
      calls: fields?.edgeCalls,
    })),
    functions,
    ...more,
  }
}
