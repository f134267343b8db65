import assert from 'node:assert/strict'
import { once } from 'node:events'
import http from 'node:http'
import net from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { needs, nodeBinary } from '../../support/needs.mjs'
import { request } from '../../support/server.mjs'
import { suite } from '../../support/suite.mjs'
import { assertNear, row, startServer, timeOf } from './support.mjs'

function assertSplit(table, spent) {
  const share = (seventy, thirty) => (100 * seventy) / (seventy + thirty)
  const shown = share(timeOf(table, 'seventy'), timeOf(table, 'thirty'))
  assertNear(shown, share(spent.seventy, spent.thirty), 5)
  assertNear(table.totalMs, spent.seventy + spent.thirty, table.totalMs * 0.2)
}

/** A profile, and what its program truly spent. One that says its sampler was starved of the CPU is taken again. */
async function wellSampled(server, path, more) {
  for (let attempt = 1; ; attempt++) {
    await server.json('/reset')
    const table = await server.table(path, more)
    if (attempt === 5 || !/very few samples/.test(table.notes.join()))
      return [table, await server.json('/spent')]
  }
}

async function besideBusyRequests(server, work) {
  let going = true
  const clients = Array.from({ length: 20 }, async () => {
    while (going) await request(`${server.url}/busy`)
  })
  try {
    await server.json('/busy')
    return await work()
  } finally {
    going = false
    await Promise.all(clients)
  }
}

for (const [name, execPath, skip] of [
  ['this Node', process.execPath],
  ['Node 24', nodeBinary(24), needs.nodes],
]) {
  const test = suite(`sample back end on ${name}`, { skip })
  const echo = net.createServer((socket) =>
    socket.on('error', () => {}).on('data', (data) => setTimeout(() => socket.write(data), 100)),
  )
  let server
  let port

  test.before(async () => {
    server = await startServer(undefined, { execPath })
    await once(echo.listen(0, '127.0.0.1'), 'listening')
    port = echo.address().port
  })
  test.before.each(() => server.json('/reset'))
  test.after(async () => {
    await server.stop()
    echo.close()
  })

  test('finds a 70/30 split, with counts and without', async () => {
    assertSplit(...(await wellSampled(server, '/split')))
    const [uncounted, spent] = await wellSampled(server, '/split', '&count_calls=false')
    assertSplit(uncounted, spent)
    assert.deepEqual([...new Set(uncounted.rows.map(({ calls }) => calls))], [null])
    assert.doesNotMatch(uncounted.notes.join(), /does not optimise/)
  })

  test('keeps a loop’s time with its function, though V8 drops that frame from many samples', async () => {
    await server.json('/outerLoop')
    const [table, { innerLoop }] = await wellSampled(server, '/outerLoop')
    assertNear(timeOf(table, 'innerLoop'), innerLoop, innerLoop * 0.3)
  })

  test('keeps garbage collections in the time of the function that they interrupt', async () => {
    const [table, { allocates }] = await wellSampled(server, '/allocates')
    const collecting = timeOf(table, '(garbage collector)')
    assert.ok(collecting > allocates * 0.1, `${collecting} of ${allocates} ms`)
    assertNear(timeOf(table, 'allocates'), allocates, collecting / 2)
  })

  test('counts calls exactly, in hot code and in code too brief to sample', async () => {
    for (const path of ['/warm', '/warm', '/counted']) await server.json(path)
    const table = await server.table('/counted')
    const calls = { fib: 21_891, tiny: 7, counted: 1, awaitsTwice: 3, asyncArrow: 3, load: 3 }
    for (const [name, count] of Object.entries(calls)) {
      const { calls, pcalls, callsShared } = row(table, name)
      assert.deepEqual(
        { name, calls, pcalls, callsShared },
        { name, calls: count, pcalls: null, callsShared: false },
      )
    }
    assert.equal(row(table, 'yieldsTwice').calls, null, 'V8 counts a generator once for each resumption')
    assert.match(table.notes.join(), /does not optimise/)
  })

  test('leaves out our own frames and those of async_hooks', async () => {
    const { rows } = await server.table('/split', '&clock=wall')
    assert.deepEqual(
      rows.filter(({ file }) => /dist\/|_hooks|inspector/.test(file)),
      [],
    )
    assert.equal(row({ rows }, 'seventy').file, 'fixtures/profiler/programs.cjs')
  })

  test('charges a 200 ms wait to the function that started it, on the wall clock alone', async () => {
    const wall = await server.table('/waits', '&clock=wall')
    const { nap } = await server.json('/spent')
    const { waitMs, othersMs } = row(wall, 'nap')
    assert.ok(waitMs > 150 && waitMs <= nap, `${waitMs} of ${nap}`)
    assert.equal(othersMs, 0)
    assert.ok(timeOf(wall, 'waits') > waitMs)
    const cpu = await server.table('/waits')
    assert.ok(cpu.durationMs - cpu.totalMs > 150)
  })

  test('beside 20 busy requests, shows under 2% of theirs and marks the counts', async () => {
    const [table, spent] = await besideBusyRequests(server, () => wellSampled(server, '/split'))
    assert.ok(spent.theirWork > 60)
    assert.ok(timeOf(table, 'theirWork') + timeOf(table, 'busy') < table.totalMs * 0.02)
    assertSplit(table, spent)
    assert.equal(row(table, 'spin').callsShared, true)
    assert.deepEqual([row(table, 'split').calls, row(table, 'split').callsShared], [1, false])
    assert.match(table.notes.join(), /may include other requests/)
  })

  test('beside them, marks the part of a wait in which they held the thread', async () => {
    const table = await besideBusyRequests(server, () => server.table('/waits', '&clock=wall'))
    const { selfMs, othersMs } = row(table, 'nap')
    assert.ok(selfMs > 150 && othersMs > 40, `${othersMs} of ${selfMs}`)
    assert.equal(timeOf(table, 'theirWork'), 0)
  })

  test('keeps overlapping profiles apart', async () => {
    const [waits, split, counted] = await Promise.all([
      server.table('/waits', '&clock=wall'),
      server.table('/split'),
      sleep(50).then(() => server.table('/counted')),
    ])
    assert.ok(row(waits, 'nap').selfMs > 150 && timeOf(waits, 'seventy') === 0)
    assert.ok(timeOf(split, 'seventy') > 190 && timeOf(split, 'yieldsTwice') === 0)
    assert.deepEqual([row(split, 'seventy').calls, row(split, 'seventy').callsShared], [6, true])
    assert.equal(row(counted, 'fib').calls, 21_891)
    assert.equal(timeOf(counted, 'seventy'), 0)
  })

  test('owns its answers on a connection that another request opened, and tells its waits apart', async () => {
    await server.json(`/ask?port=${port}&ms=1`)
    const table = await server.table(`/askTwice?port=${port}&ms=40`, '&clock=wall')
    assert.ok(timeOf(table, 'readAnswer') > 60)
    assert.deepEqual([row(table, 'readAnswer').calls, row(table, 'readAnswer').callsShared], [2, false])
    for (const name of ['first', 'second']) assert.ok(timeOf(table, name) > 60, name)
  })

  test('does not own the answers of others on a connection that it opened', async () => {
    const coming = server.table(`/askThenWait?port=${port}&ms=0`)
    while (!(await server.json('/isWaiting'))) await sleep(20)
    await server.json(`/ask?port=${port}&ms=400`)
    await server.json('/release')
    assert.ok(timeOf(await coming, 'readAnswer') < 150)
  })

  test('owns the reading of a body that arrives later', async () => {
    const options = { method: 'POST', agent: false, headers: { accept: 'application/json' } }
    const outgoing = http.request(`${server.url}/upload?profile=time&fraction=1`, options)
    outgoing.write('a')
    await sleep(600)
    outgoing.end('b')
    const [response] = await once(outgoing, 'response')
    const table = JSON.parse(Buffer.concat(await response.toArray()))
    const { readChunk } = await server.json('/spent')
    assertNear(timeOf(table, 'readChunk'), readChunk, readChunk * 0.3)
  })

  test('gives up on the calls of async functions past its limit of promises, and says so', async () => {
    const table = await server.table('/manyPromises')
    assert.equal(row(table, 'manyPromises').calls, null)
    assert.match(table.notes.join(), /first 20000 promises/)
  })

  test.run()
}
