// How a process with a store ends, and that it ends as it would have without one.
import assert from 'node:assert/strict'
import { project, run, startServer } from '../../../support/project.mjs'
import { kinds, open, program, sqlitePlace, start, storeSuite } from './places.mjs'
import { record } from './records.mjs'

const ADD = 'for (const n of range(0, 50)) store.add(record(n));'
const STAY = 'store.expect(); setInterval(store.expect, 20);'
const totalIn = async (store) => (await open({ store }).list()).total

/** Ends a program by `signal`. It holds a record that only the flush can get, so no timer can pass the test. */
async function signalled(store, signal, code = '') {
  const held =
    'let held = record(0); store.beforeRead(() => { if (held) store.add(held); held = undefined });'
  const app = start(program({ store }, `${held} ${STAY} ${code}; setImmediate(() => console.log('up'))`))
  await app.said(/up/)
  app.child.kill(signal)
  return app
}

for (const { kind, place, skip } of kinds) {
  const test = storeSuite(`exit on ${kind}`, { skip })
  const endings = [
    ['a natural exit', '', 0],
    ['process.exit', 'process.exit(7)', 7],
    ['an uncaught error', 'throw new Error("boom")', 1],
  ]
  for (const [name, ending, code] of endings) {
    test(`${name} flushes, though the store has hardly opened`, async () => {
      const { store } = await place()
      const result = await run(program({ store }, ADD + ending))
      assert.equal(result.code, code)
      assert.doesNotMatch(result.stderr, /dumpdie:/)
      assert.equal(await totalIn(store), 50)
    })
  }
  for (const signal of ['SIGINT', 'SIGTERM']) {
    test(`${signal} flushes, and still kills`, async () => {
      const { store } = await place()
      const { ended } = await signalled(store, signal)
      assert.deepEqual(await ended, { code: null, signal, stdout: 'up\n', stderr: '' })
      assert.equal(await totalIn(store), 1)
    })
  }
  test.run()
}

const test = storeSuite('signals')

test("the app's own listener runs once for each signal, and decides", async () => {
  const { store } = await sqlitePlace()
  const code = `let seen = 0
    process.on('SIGTERM', () => setImmediate(() => {
      store.add(record(++seen))
      console.log('seen', seen)
      if (seen === 2) process.exit(3)
    }))`
  const app = await signalled(store, 'SIGTERM', code)
  await app.said(/seen 1/)
  app.child.kill('SIGTERM')
  assert.deepEqual(await app.ended, { code: 3, signal: null, stdout: 'up\nseen 1\nseen 2\n', stderr: '' })
  assert.equal(await totalIn(store), 3)
})

for (const method of ['once', 'prependOnceListener']) {
  test(`after a listener added by ${method}, only the second signal kills`, async () => {
    const { store } = await sqlitePlace()
    const code = `process.${method}('SIGINT', () => setImmediate(() => console.log('alive')))`
    const app = await signalled(store, 'SIGINT', code)
    await app.said(/alive/)
    app.child.kill('SIGINT')
    assert.equal((await app.ended).signal, 'SIGINT')
  })
}

for (const method of ['on', 'prependListener']) {
  test(`a library that kills only as the sole listener, added by ${method}, still does`, async () => {
    const { store } = await sqlitePlace()
    const code = `process.${method}('SIGTERM', function listener() {
      if (process.listenerCount('SIGTERM') > 1) return process.exit(9)
      process.off('SIGTERM', listener)
      process.kill(process.pid, 'SIGTERM')
    })`
    assert.equal((await (await signalled(store, 'SIGTERM', code)).ended).signal, 'SIGTERM')
    assert.equal(await totalIn(store), 1)
  })
}

test('a process that signals itself dies on the spot, flushed', async () => {
  const { store } = await sqlitePlace()
  const result = await run(program({ store }, `${ADD} process.kill(process.pid); console.log('ran on')`))
  assert.deepEqual(result, { code: null, signal: 'SIGTERM', stdout: '', stderr: '' })
  assert.equal(await totalIn(store), 50)
})

test('an emitted signal kills nothing, and beforeExit comes once', async () => {
  const { store } = await sqlitePlace()
  const code = `${ADD} process.emit('SIGINT', 'SIGINT'); process.on('beforeExit', () => console.log('once'))`
  assert.deepEqual(await run(program({ store }, code)), {
    code: 0,
    signal: null,
    stdout: 'once\n',
    stderr: '',
  })
})

test('Ctrl-C ends an endless loop once the queue is written', async () => {
  const { store } = await sqlitePlace()
  const code = `${ADD} setInterval(() => {
    if (process.listenerCount('SIGINT') > 0) return
    process.getBuiltinModule('fs').writeSync(1, 'looping')
    for (const end = Date.now() + 60_000; Date.now() < end; );
    process.exit(9)
  }, 20)`
  const app = start(program({ store }, code))
  await app.said(/looping/)
  app.child.kill('SIGINT')
  assert.equal((await app.ended).signal, 'SIGINT')
  assert.equal(await totalIn(store), 50)
})

test('a signal that follows a response at once does not lose its request', async () => {
  const { store } = await sqlitePlace()
  const server = await startServer(
    [
      '-e',
      `
    const handler = require('dumpdie/http')((req, res) => res.end(), { inspector: { store: process.env.STORE } })
    const server = require('http').createServer(handler).listen(0, '127.0.0.1', () =>
      console.log('http://127.0.0.1:' + server.address().port))`,
    ],
    { cwd: project(), env: { STORE: store } },
  )
  await fetch(server.url)
  assert.deepEqual(await server.stop(), [null, 'SIGTERM'])
  assert.equal(await totalIn(store), 1)
})

test('hooks learn when the process is ending', async () => {
  const { store } = await sqlitePlace()
  const code =
    'store.beforeRead((ending) => ending && store.add(record(1))); console.log((await store.list()).total)'
  assert.equal((await run(program({ store }, code))).stdout, '0\n')
  assert.equal(await totalIn(store), 1)
})

test('an exit gives up on a locked store, says what was lost, and keeps its code', async () => {
  const place = await sqlitePlace()
  await open({ store: place.store }, [record(99)]).list()
  await place.run('BEGIN IMMEDIATE')
  const { code, stderr } = await run(program({ store: place.store }, `${ADD} process.exitCode = 4`))
  assert.equal(code, 4)
  assert.match(stderr, /50 recorded requests were not written to .*data\.db before the exit/)
})

test.run()
