import assert from 'node:assert/strict'
import { callGraph } from '../../../dist/runtime/profiler/graph/call-graph.js'
import { selectRows } from '../../../dist/runtime/profiler/rows.js'
import { frameKey } from '../../../dist/runtime/profiler/sample/frames.js'
import { restoreLostFrames } from '../../../dist/runtime/profiler/sample/lost-frames.js'
import { renderView } from '../../../dist/runtime/profiler/views.js'
import { needs } from '../../support/needs.mjs'
import { run } from '../../support/project.mjs'
import { suite } from '../../support/suite.mjs'
import { madeProfile, row } from './support.mjs'

const test = suite('views of a profile')
const library = { kind: 'package', file: 'router/index.js' }

const traced = madeProfile(
  [
    ['next', -1, 0, { ...library, calls: 9, pcalls: 1, line: 100 }],
    ['handle', 0, 5, { calls: 1, pcalls: 1, line: 20, edgeCalls: 1 }],
    ['fib', 1, 10, { calls: 177, pcalls: 2, line: 3, file: 'math.js', edgeCalls: 2 }],
    ['fib', 2, 15, { edgeCalls: 4 }],
    ['fib', 3, 5, { edgeCalls: 171 }],
    ['query', 1, 1, { calls: 3, pcalls: 3, line: 100, edgeCalls: 3 }],
    ['(waiting)', 5, 50, { kind: 'waiting' }],
    ['(other work held the thread)', 5, 13.9, { kind: 'others' }],
    ['tiny', 1, 0.1, { line: 50 }],
  ],
  { backend: 'trace', clock: 'wall' },
)

const names = (selection, profile = traced) =>
  selectRows(profile, selection)
    .rows.map(({ name }) => name)
    .join(' ')

test('adds up own and cumulative time, with recursion counted once and waits charged to the waiter', async () => {
  const table = JSON.parse((await renderView(traced, 'table', { format: 'json' })).body)
  assert.deepEqual(row(table, 'fib'), {
    ...{ name: 'fib', file: 'math.js', line: 3, calls: 177, pcalls: 2, callsShared: false },
    ...{
      selfMs: 30,
      selfPerCallMs: 0.169492,
      cumulativeMs: 30,
      cumulativePerCallMs: 15,
      waitMs: 0,
      othersMs: 0,
    },
  })
  const { selfMs, waitMs, othersMs } = row(table, 'query')
  assert.deepEqual([selfMs, waitMs, othersMs, row(table, 'handle').cumulativeMs], [64.9, 50, 13.9, 100])
})

test('sorts in each order', () => {
  const orders = {
    calls: 'fib next query handle tiny',
    cumulative: 'next handle query fib tiny',
    file: 'handle query tiny fib next',
    module: 'handle query tiny fib next',
    pcalls: 'query fib next handle tiny',
    line: 'fib handle tiny next query',
    name: 'fib handle next query tiny',
    nfl: 'fib handle next query tiny',
    stdname: 'query handle tiny fib next',
    time: 'query fib handle tiny next',
  }
  for (const [sort, expected] of Object.entries(orders))
    assert.equal(names({ sort, fraction: 1 }), expected, sort)
})

test('applies the pattern first, then the fraction or the count, and the top 0.2 by default', () => {
  assert.equal(names({ sort: 'time' }), 'query')
  assert.equal(names({ sort: 'time', maxCalls: 3 }), 'query fib handle')
  assert.equal(names({ sort: 'time', pattern: /n/ }), 'handle tiny next')
  assert.equal(names({ sort: 'time', pattern: /n/, fraction: 0.6 }), 'handle tiny')
  assert.equal(names({ sort: 'time', pattern: /n/, maxCalls: 1 }), 'handle')
  assert.equal(names({ sort: 'time', pattern: /math/ }), '')
})

test('prints what is unknown and what is shared as such', async () => {
  const profile = madeProfile([
    ['handle', -1, 2, { calls: 4, callsShared: true }],
    ['walk', 0, 10],
  ])
  const expected = `GET /orders
12.0 ms on the thread, of 100 ms in all (cpu clock, sample back end)
2 of 2 functions, by cumulative time

calls  primitive  own ms  own/call  cumul. ms  cumul./call  function  file:line
    4*         ?    2.00     0.500*     12.00        3.000* handle    app.js:1
    ?          ?   10.00         ?      10.00            ?  walk      app.js:2

? stands for a figure that cannot be known. Only the trace back end knows primitive calls.
`
  assert.equal((await renderView(profile, 'table', { format: 'text' })).body, expected)
})

test('prunes the call graph of small functions and of a framework’s plumbing', () => {
  const name = (index) => traced.functions[index]?.name ?? 'top'
  const edges = callGraph(traced).edges.map(
    ({ from, to, ms, calls, indirect }) =>
      `${name(from)} ${indirect ? '..>' : '->'} ${name(to)} ${ms.toFixed(1)} x${calls}`,
  )
  assert.deepEqual(edges, [
    'top ..> handle 100.0 x1',
    'handle -> query 64.9 x3',
    'handle -> fib 30.0 x2',
    'fib -> fib 20.0 x175',
  ])
})

test('writes a .cpuprofile whose samples add up to each function’s time', async () => {
  const { nodes, samples, timeDeltas, startTime, endTime } = JSON.parse(
    (await renderView(traced, 'cpuprofile')).body,
  )
  const byId = new Map(nodes.map((node) => [node.id, node]))
  const timeIn = (name) =>
    samples.reduce(
      (sum, id, index) => sum + (byId.get(id).callFrame.functionName === name ? timeDeltas[index] : 0),
      0,
    )
  assert.deepEqual([endTime - startTime, timeIn('fib'), timeIn('(waiting)')], [100_000, 30_000, 50_000])
  assert.deepEqual(
    [nodes[0].callFrame.functionName, nodes[0].children, nodes[2].children],
    ['(root)', [2], [4, 7, 10]],
  )
  assert.deepEqual([nodes[2].callFrame.url, nodes[2].callFrame.lineNumber], ['file:///shop/app.js', 19])
})

test('shows a profile with nothing in it, and one that is 20,000 calls deep', async () => {
  const deep = madeProfile(
    Array.from({ length: 20_000 }, (_, index) => [`level${index % 3}`, index - 1, 0.01]),
  )
  for (const profile of [madeProfile([]), deep]) {
    for (const view of ['table', 'flame', 'svg', 'cpuprofile']) {
      const { body } = await renderView(profile, view)
      assert.doesNotMatch(body, /NaN|Infinity/)
      assert.equal(body.includes('level2'), profile === deep)
    }
  }
})

test(
  'makes a PDF that a reader opens, in which no name vanishes',
  async () => {
    const profile = madeProfile([
      ['größe(\\)', -1, 50],
      ['цена', 0, 30],
      ['価格', 0, 20],
    ])
    const { body } = await renderView(profile, 'pdf')
    const { stdout, stderr } = await run(['-', '-'], { command: 'pdftotext', input: body })
    assert.equal(stderr, '')
    for (const text of ['größe(\\)', 'цена', '価格', '30.0%', 'Latin fonts only'])
      assert.ok(stdout.includes(text), text)
    assert.match((await renderView(profile, 'svg')).body, />цена<\/text>/)
  },
  { skip: needs.command('pdftotext') },
)

test('gives a function the samples that lost its frame, unless its calls can explain them', () => {
  const caller = { frame: { name: 'caller', file: '/shop/app.js', line: 2, column: 1 } }
  const callee = { frame: { name: 'callee', file: '/shop/app.js', line: 9, column: 1 }, parent: caller }
  function restored(pattern, calls) {
    const samples = [...pattern].map((letter) => ({ stack: letter === 'f' ? callee : caller }))
    restoreLostFrames([samples], new Map([[frameKey(callee.frame), { calls }]]))
    return samples.map(({ stack }) => (stack === callee ? 'f' : '.')).join('')
  }
  const seen = '.f.f..f.f.f.f.....f.f.f.f..f.'
  assert.equal(restored(seen, 1), '.fffffffffffffffffffffffffff.')
  assert.equal(restored(seen, 2), '.ffffffffffff.....ffffffffff.')
  for (const calls of [12, null]) assert.equal(restored(seen, calls), seen)
})

test.run()
