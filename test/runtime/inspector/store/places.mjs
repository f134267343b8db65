// Empty places for a store, of either kind, and ways to reach behind the store's back.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { createRequire, isBuiltin } from 'node:module'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import pg from 'pg'
import { openStore } from '../../../../dist/runtime/inspector/store/index.js'
import { needs, postgresUrl } from '../../../support/needs.mjs'
import { project } from '../../../support/project.mjs'
import { suite } from '../../../support/suite.mjs'
import { idsOf } from './records.mjs'

const require = createRequire(import.meta.url)
const cleanUps = []

/** Runs `cleanUp` after the current test of a `storeSuite`, latest first. */
export const afterTest = (cleanUp) => void cleanUps.push(cleanUp)

export function storeSuite(title, options) {
  const test = suite(title, options)
  test.after.each(async () => {
    for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp()
  })
  return test
}

export function connectSqlite(file) {
  const Database = isBuiltin('node:sqlite') ? require('node:sqlite').DatabaseSync : require('libsql')
  const database = new Database(file)
  database.exec('PRAGMA busy_timeout = 10000')
  return database
}

/** Each place has the `store` option, `run(sql)` and `rows(sql)` on one connection, and `setVersion(n)`. */
export async function sqlitePlace() {
  const store = join(project(), '.dumpdie/data.db')
  let database
  const connection = () => (database ??= connectSqlite(store))
  afterTest(() => database?.close())
  const run = async (sql) => connection().exec(sql)
  const rows = async (sql) => connection().prepare(sql).all()
  return { store, run, rows, setVersion: (version) => run(`PRAGMA user_version = ${version}`) }
}

export async function postgresPlace() {
  const schema = `dumpdie_test_${randomBytes(6).toString('hex')}`
  const url = new URL(postgresUrl)
  url.searchParams.set('options', `-csearch_path=${schema}`)
  const client = new pg.Client(url.href)
  await client.connect()
  await client.query(`CREATE SCHEMA ${schema}`)
  afterTest(() => client.query(`ROLLBACK; DROP SCHEMA ${schema} CASCADE`).finally(() => client.end()))
  const run = (sql) => client.query(sql)
  const rows = async (sql) => (await run(sql)).rows
  return {
    store: url.href,
    run,
    rows,
    setVersion: (version) => run(`UPDATE dumpdie_schema SET version = ${version}`),
  }
}

export const kinds = [
  { kind: 'sqlite', place: sqlitePlace, skip: false },
  { kind: 'postgres', place: postgresPlace, skip: needs.postgres },
]

/** A store that is closed after the test, with `records` added. */
export function open(options, records = []) {
  const store = openStore(options)
  afterTest(() => store.close())
  for (const record of records) store.add(record)
  return store
}

/** Waits until `check` gives something truthy, and gives that. */
export async function eventually(check) {
  for (const start = Date.now(); ; await sleep(25)) {
    const result = await check()
    if (result) return result
    assert.ok(Date.now() - start < 60_000, `never true: ${check}`)
  }
}

export const allIds = async (store) => idsOf(await store.list({ limit: 10_000, order: 'asc' }))
export const healthy = (store) =>
  eventually(() => store.health().then(({ error, queued }) => !error && queued === 0))
export const unavailable = (reason) => (error) => error.name === 'StoreError' && reason.test(error.message)

/** Node's arguments for a program that has `openStore`, `record`, `range` and, from `options`, a `store`. */
export function program(options, code) {
  const urlOf = (path) => JSON.stringify(new URL(path, import.meta.url).href)
  const source = `import { openStore } from ${urlOf('../../../../dist/runtime/inspector/store/index.js')}
    import { record, range } from ${urlOf('./records.mjs')}
    const store = openStore(${JSON.stringify(options)})
    ${code}`
  return ['--input-type=module', '-e', source]
}

/** Starts Node (or `command`), and stops it after the test. `said(pattern)` waits for its output; `ended` for its end. */
export function start(args, { command = process.execPath, ...options } = {}) {
  const child = spawn(command, args, options)
  const output = { stdout: '', stderr: '' }
  for (const name of Object.keys(output)) child[name].on('data', (chunk) => (output[name] += chunk))
  const ended = once(child, 'close').then(([code, signal]) => ({ code, signal, ...output }))
  afterTest(() => child.kill('SIGKILL') && ended)
  const said = (pattern) =>
    eventually(() => pattern.exec(output.stdout) ?? assert.equal(child.exitCode, null, output.stderr))
  return { child, said, ended }
}
