import assert from 'node:assert/strict'
import fs from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import { dd, profile, recordQuery } from 'dumpdie'
import ts from 'typescript'
import { project, run } from '../../support/project.mjs'
import { suite } from '../../support/suite.mjs'
import { recordOf } from './record/inspecting.mjs'

const test = suite('timed blocks')
const ownLines = fs.readFileSync(new URL(import.meta.url), 'utf8').split('\n')
const query = (sql) => recordQuery({ sql, durationMs: 2 })

async function during(work) {
  let outcome
  const record = await recordOf((_req, res) => {
    outcome = (async () => work())()
    outcome.catch(() => {}).then(() => res.end())
  })
  await outcome
  return record
}

test('outside a recording it only runs the function', () => {
  const promise = Promise.resolve()
  assert.equal(
    profile('a', () => promise),
    promise,
  )
  assert.equal(profile.wrap((a, b) => a + b)(1, 2), 3)
})

test('blocks nest, know their line, and own their queries', async () => {
  const { blocks, queries } = await during(async () => {
    const result = await profile('outer', async () => {
      query('select 1')
      await sleep(20)
      return profile('inner', () => query('select 2') ?? 'result')
    })
    assert.equal(result, 'result')
    query('select 3')
  })
  assert.deepEqual(
    blocks.map(({ name, parent, queryCount, queryMs }) => [name, parent, queryCount, queryMs]),
    [
      ['outer', null, 2, 4],
      ['inner', 0, 1, 2],
    ],
  )
  assert.deepEqual(
    queries.map(({ block }) => block),
    [0, 1, null],
  )
  assert.ok(blocks[0].durationMs >= 15 && blocks[1].startMs >= 15)
  for (const { name, file, line } of blocks) {
    assert.equal(file, 'test/runtime/inspector/blocks.test.mjs')
    assert.ok(ownLines[line - 1].includes(`profile('${name}'`))
  }
})

test('blocks that run side by side keep their own queries', async () => {
  const step = (name, ms) => profile(name, () => sleep(ms).then(() => query(name)))
  const { blocks, queries } = await during(() => Promise.all([step('slow', 10), step('quick', 1)]))
  assert.equal(queries.length, 2)
  for (const { sql, block } of queries)
    assert.deepEqual([blocks[block].name, blocks[block].parent], [sql, null])
})

test('an error passes through and is noted; an open block is marked', async () => {
  const error = new Error('broken')
  const isIt = (thrown) => thrown === error
  const { blocks } = await during(async () => {
    assert.throws(
      () =>
        profile('sync', () => {
          throw error
        }),
      isIt,
    )
    await assert.rejects(
      profile('async', () => Promise.reject(error)),
      isIt,
    )
    profile('open', () => new Promise(() => {}))
  })
  assert.deepEqual(
    blocks.map(({ error, unfinished }) => [error, unfinished]),
    [
      ['broken', undefined],
      ['broken', undefined],
      [null, true],
    ],
  )
})

test('dd in a block is no error', async () => {
  const { blocks } = await recordOf(() => profile('stop', () => dd(1)))
  assert.deepEqual([blocks[0].error, blocks[0].unfinished], [null, undefined])
})

test('a rejection that nobody handles stays unhandled', async () => {
  const folder = project({
    'app.mjs': `
      import http from 'node:http'
      import { profile } from 'dumpdie'
      import { dumpdie } from 'dumpdie/http'
      process.on('unhandledRejection', (error) => console.log(error.message))
      const handler = (req, res) => {
        profile('a', () => Promise.reject(new Error('ignored')))
        profile('b', () => Promise.reject(new Error('handled'))).catch(() => res.end())
      }
      const server = http.createServer(dumpdie(handler, { inspector: true })).listen(0, '127.0.0.1', () =>
        http.get({ host: '127.0.0.1', port: server.address().port, agent: false }, (res) => res.resume() && server.close()))`,
  })
  assert.equal((await run(['app.mjs'], { cwd: folder })).stdout, 'ignored\n')
})

test('a query builder comes back unstarted, and is timed once awaited', async () => {
  let runs = 0
  class Builder {
    // biome-ignore lint/suspicious/noThenProperty: it stands for a query builder
    then(resolve, reject) {
      runs++
      return sleep(20)
        .then(() => query('select 1') ?? 'rows')
        .then(resolve, reject)
    }
  }
  const { blocks } = await during(async () => {
    const builder = new Builder()
    assert.equal(
      profile('lazy', () => builder),
      builder,
    )
    await sleep(1)
    assert.deepEqual([runs, await builder, runs, Object.hasOwn(builder, 'then')], [0, 'rows', 1, false])
  })
  assert.ok(blocks[0].durationMs >= 15)
  assert.equal(blocks[0].queryCount, 1)
})

test('dd is no failure of a block that is awaited later', async () => {
  // biome-ignore lint/suspicious/noThenProperty: it stands for a query builder
  const builder = { then: (resolve, reject) => sleep(1).then(dd).then(resolve, reject) }
  const { blocks } = await during(() => assert.rejects(async () => profile('lazy', () => builder)))
  assert.equal(blocks[0].error, null)
})

test('a promise with methods of its own keeps them', async () => {
  const cancellable = Object.assign(sleep(1), { cancel() {} })
  await during(() =>
    assert.equal(
      profile('a', () => cancellable),
      cancellable,
    ),
  )
})

test('wrap keeps `this`, the name and the length', async () => {
  const wrapped = profile.wrap(function add(a, b) {
    return this.base + a + b
  })
  assert.deepEqual([wrapped.name, wrapped.length], ['add', 2])
  const { blocks } = await during(() => {
    assert.equal(wrapped.call({ base: 1 }, 2, 3), 6)
    profile.wrap(() => {}, 'named')()
  })
  assert.deepEqual(
    blocks.map(({ name }) => name),
    ['add', 'named'],
  )
  assert.match(ownLines[blocks[0].line - 1], /wrapped = profile.wrap/)
})

for (const experimentalDecorators of [false, true]) {
  test(`the ${experimentalDecorators ? 'legacy' : 'standard'} decorator times methods`, async () => {
    const folder = project({
      'cart.mts': `import { profile } from 'dumpdie'
        export class Cart {
          price = 5
          @profile('total it')
          async total(count: number) { return this.price * count }
          @profile()
          static make() { return new Cart() }
          @profile()
          get double() { return this.price * 2 }
        }`,
    })
    const { outputText } = ts.transpileModule(fs.readFileSync(join(folder, 'cart.mts'), 'utf8'), {
      fileName: 'cart.mts',
      compilerOptions: { experimentalDecorators, target: 'es2022', module: 'esnext', inlineSourceMap: true },
    })
    fs.writeFileSync(join(folder, 'cart.mjs'), outputText)
    const { Cart } = await import(pathToFileURL(join(folder, 'cart.mjs')))
    const { blocks } = await during(async () => {
      const cart = Cart.make()
      assert.deepEqual([await cart.total(3), cart.double], [15, 10])
    })
    assert.deepEqual(
      blocks.map(({ name, line }) => [name, line]),
      [
        ['make', 6],
        ['total it', 4],
        ['double', 8],
      ],
    )
    assert.match(blocks[0].file, /cart\.mts$/)
  })
}

test('blocks beyond the cap run and are counted', async () => {
  let runs = 0
  const { blocks, omitted } = await during(() => {
    for (let index = 0; index < 1500; index++) profile('step', () => runs++)
  })
  assert.deepEqual([runs, blocks.length, omitted.blocks], [1500, 1000, 500])
})

test('a wrong call says how to call it', () => {
  for (const call of [() => profile(() => {}), () => profile('a', Promise.resolve())]) {
    assert.throws(call, /use profile\('name', fn\)/)
  }
  assert.throws(() => profile.wrap('name', () => {}), /takes the function first/)
  assert.throws(() => profile('a')(undefined, { kind: 'field', name: 'x' }), /only methods/)
})

test.run()
