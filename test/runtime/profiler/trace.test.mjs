import assert from 'node:assert/strict'
import { join } from 'node:path'
import { root } from '../../../scripts/paths.mjs'
import { project, run } from '../../support/project.mjs'
import { request } from '../../support/server.mjs'
import { suite } from '../../support/suite.mjs'
import { fixtures, row, startServer } from './support.mjs'

const test = suite('the trace back end')
let server
test.before(async () => {
  const loader = { cwd: root, execArgv: ['--import', 'dumpdie/register'], env: { DUMPDIE_TRACE: '1' } }
  server = await startServer(join(fixtures, 'traced.cjs'), loader)
})
test.after(() => server.stop())

const counts = (table, name) => [row(table, name).calls, row(table, name).pcalls]
const onWall = (path) => server.table(path, '&clock=wall')
const text = async (path) => (await request(server.url + path)).text
const atLeast = (actual, least) => assert.ok(actual >= least, `${actual} is under ${least}`)

test('counts the calls and primitive calls of fib(20)', async () => {
  const table = await server.table('/once/20')
  const { file, line, calls, pcalls } = row(table, 'fib')
  assert.deepEqual([file, line, calls, pcalls], ['fixtures/profiler/traced.cjs', 6, 21_891, 1])
})

test('counts one request alone, beside busy and other profiled ones', async () => {
  const busy = Array.from({ length: 20 }, () => text('/turns/15'))
  const tables = await Promise.all([5, 10, 12].map((n) => server.table(`/turns/${n}`)))
  assert.deepEqual(
    tables.map((table) => counts(table, 'fib')),
    [
      [150, 10],
      [1770, 10],
      [4650, 10],
    ],
  )
  await Promise.all(busy)
})

test('sees recursion across awaits and yield*, and none in calls side by side', async () => {
  const table = await server.table('/recursion/0')
  assert.deepEqual(
    ['ping', 'pong', 'leaves'].map((name) => counts(table, name)),
    [
      [8, 2],
      [6, 2],
      [15, 1],
    ],
  )
})

for (const [path, name, ms, caller] of [
  ['/wait/0', 'waiter', 200, 'wait'],
  ['/forgotten/0', 'forgotten', 200, 'route'],
  ['/stream/0', 'pages', 200, 'stream'],
  ['/refused/0', 'refused', 100, 'route'],
  ['/callback', 'later', 200],
]) {
  test(`charges the wait of ${path} to ${name}`, async () => {
    const table = await onWall(path)
    const { selfMs, cumulativeMs } = row(table, name)
    // A timer counts from the start of the loop's turn, which on a busy machine is long past.
    atLeast(selfMs, ms / 2)
    if (!caller) return
    atLeast(row(table, caller).cumulativeMs, cumulativeMs - 0.01)
    atLeast(selfMs, row(table, caller).selfMs)
  })
}

test('leaves waits out on the CPU clock', async () => {
  assert.doesNotMatch(await text('/wait/0?profile=cpuprofile'), /\(waiting\)/)
  assert.match(await text('/wait/0?profile=cpuprofile&clock=wall'), /\(waiting\)/)
})

test('gives functions that wait together their whole waits, and their caller the longest', async () => {
  const table = await onWall('/together/0')
  const [short, long, both] = ['short', 'waiter', 'together'].map((name) => row(table, name))
  atLeast(long.selfMs, 150)
  atLeast(short.selfMs, 50)
  assert.ok(both.cumulativeMs < short.cumulativeMs + long.cumulativeMs)
  assert.match(await text('/together/0?profile=time&clock=wall'), /waited at the same time/)
})

test('keeps exact counts in a bounded tree over two million calls', async () => {
  const table = await text('/paths/20?profile=calls&fraction=1')
  assert.match(table, /^ *1048576 +1 .* left /m)
  assert.match(table, /limit of 20000 paths/)
  assert.ok(JSON.parse(await text('/paths/16?profile=cpuprofile')).nodes.length < 20_010)
  assert.match(await text('/deep/2000?profile=calls&fraction=1'), /^ *2001 +1 .* dive [\s\S]*depth of 200/m)
})

test('has every view on both clocks', async () => {
  const starts = {
    pdf: /^%PDF/,
    svg: /<svg[\s\S]*waiter/,
    flame: /^<!doctype[\s\S]*waiter/i,
    cpuprofile: /"waiter"/,
  }
  for (const [view, pattern] of Object.entries(starts)) {
    assert.match(await text(`/together/0?profile=${view}&clock=wall`), pattern)
    assert.equal((await request(`${server.url}/once/10?profile=${view}`)).status, 200)
  }
})

test('the command turns the instrumentation on itself', async () => {
  const cwd = project({
    'job.mjs': `const fib = (n) => (n < 2 ? n : fib(n - 1) + fib(n - 2))
      async function nap() { await new Promise((done) => setTimeout(done, 300)) }
      await nap()
      process.exit(fib(20) % 10)`,
  })
  const args = [join(root, 'dist/cli/main.js'), 'profile', '-b', 'trace', '-c', 'wall', '-f', '1', 'job.mjs']
  const { code, stdout } = await run(args, { cwd, env: { NODE_ENV: 'production' } })
  assert.equal(code, 5)
  assert.match(stdout, /^ *21891 +1 .* fib +job\.mjs:1$/m)
  atLeast(Number(/^ *1 +1 +([\d.]+) .* nap +job\.mjs:2$/m.exec(stdout)[1]), 150)
})

test.run()
