import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { dumpdie } from 'dumpdie/http'
import { root } from '../../../../scripts/paths.mjs'
import { project } from '../../../support/project.mjs'
import { listen } from '../../../support/server.mjs'

export const databases = join(root, 'fixtures/databases')
export const fromDatabases = createRequire(join(databases, 'package.json'))
export const fromNative = createRequire(join(root, 'fixtures/native/package.json'))
/** Version 12 is compiled for one version of Node, and 13 needs Node 22. */
export const betterSqlite3 = process.versions.node.startsWith('20.') ? 'better-sqlite3' : 'better-sqlite3-13'

export const uniqueName = (prefix) => `${prefix}_${randomBytes(5).toString('hex')}`
export const sourceLine = ({ file, line }) => readFileSync(file, 'utf8').split('\n')[line - 1].trim()
export const texts = ({ queries }) => queries.map(({ sql }) => sql)
export const called = (start) =>
  new Promise((resolve, reject) => start((error, result) => (error ? reject(error) : resolve(result))))

export function mysqlSettings(url) {
  const { hostname, port, username, password, pathname } = new URL(url)
  // mariadb gives a connection one second, which a busy machine can miss.
  return {
    connectTimeout: 60_000,
    host: hostname,
    port: Number(port || 3306),
    user: username,
    password,
    database: pathname.slice(1),
  }
}

/** An app with the inspector on, whose `record(body)` runs `body` as a request and gives the API's record of it. */
export async function inspected(options = {}) {
  process.chdir(databases)
  const jobs = []
  async function handler(req, res) {
    const job = jobs[req.url.slice(1)]
    try {
      job.result = await job.body()
    } catch (error) {
      job.error = error
    }
    res.end()
  }
  const store = join(project(), 'data.db')
  const server = await listen(dumpdie(handler, { inspector: { store, ...options } }))
  async function record(body) {
    const job = { body }
    const { headers } = await server.request(`/${jobs.push(job) - 1}`)
    if (job.error) throw job.error
    return { ...(await server.json(`/_dumpdie/api/requests/${headers['x-dumpdie-id']}`)), result: job.result }
  }
  const plan = ({ id }, index = 0) =>
    server.json(`/_dumpdie/api/requests/${id}/queries/${index}/plan`, {
      method: 'POST',
      headers: { origin: server.url, 'content-type': 'application/json' },
    })
  return { record, plan, close: server.close }
}

/**
 * Runs 200 requests at once. Each runs two of the forms, which take a number and ask the database for it, and
 * must be left with its own number alone.
 */
export async function assertAttributed(app, forms) {
  const list = Object.entries(forms)
  const records = await Promise.all(
    Array.from({ length: 200 }, (_, n) =>
      app.record(async () => {
        await list[n % list.length][1](1000 + n)
        await list[(n + 1) % list.length][1](1000 + n)
      }),
    ),
  )
  const alone = []
  for (const [, form] of list) alone.push((await app.record(() => form(1))).queryCount)
  for (const [n, { queries, queryCount }] of records.entries()) {
    const label = `${list[n % list.length][0]}, then ${list[(n + 1) % list.length][0]}`
    const numbers = JSON.stringify(queries.map(({ sql, params }) => [sql, params])).match(/\b1\d{3}\b/g)
    assert.deepEqual([...new Set(numbers)], [String(1000 + n)], label)
    assert.equal(queryCount, alone[n % list.length] + alone[(n + 1) % list.length], label)
  }
}

/** Each form must give the queries that `expected` counts for it, all ended, and one row for the number. */
export async function assertRecorded(app, driver, forms, counts = {}) {
  for (const [name, form] of Object.entries(forms)) {
    const { queries } = await app.record(() => form(7))
    assert.equal(queries.length, counts[name] ?? 1, `${name}: ${texts({ queries })}`)
    const selects = queries.filter(({ sql }) => /^select/i.test(sql))
    assert.notEqual(selects.length, 0, name)
    for (const { params, rows, stack } of selects) {
      assert.deepEqual([Object.values(params).map(Number), rows], [[7], 1], name)
      assert.match(sourceLine(stack[0]), /\bn\b|select/i, name)
    }
    for (const query of queries) {
      assert.deepEqual([query.driver, query.error, query.unfinished], [driver, null, undefined], name)
      assert.equal(query.stack[0].app, true, `${name}: ${query.sql}`)
      assert.ok(query.durationMs > 0, name)
    }
  }
}
