import assert from 'node:assert/strict'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { runInThisContext } from 'node:vm'
import { startCapture } from '../../../dist/runtime/profiler/capture.js'
import { profilerSettings } from '../../../dist/runtime/profiler/options.js'
import { traceSource } from '../../../dist/transform/trace/index.js'

/** What a program logs, with a mark for each of the first microtask ticks, so that a moved one shows. */
export async function logOf(code) {
  const lines = []
  const log = (...values) => void lines.push(values.map(String).join(' '))
  const tick = (count) => count < 60 && Promise.resolve().then(() => tick(count + 1, log('tick')))
  tick(0)
  runInThisContext(`(function (log) {${code}\n})`, { filename: '/app/case.js' })(log)
  await nextTurn()
  return lines
}

/** Runs a program as written, traced, and traced under a profile. It gives the log and that profile. */
export async function assertSameWhenTraced(code) {
  const traced = traceSource(code, '/app/case.js', { root: '/app' }).code
  assert.equal(traced.split('\n').length, code.split('\n').length)
  const expected = await logOf(code)
  assert.deepEqual(await logOf(traced), expected, traced)
  const capture = startCapture('case', undefined, profilerSettings({ backend: 'trace' }))
  const profiled = await logOf(traced).catch((error) => error)
  const profile = capture.stop()
  assert.deepEqual(profiled, expected, traced)
  return { lines: expected.filter((line) => line !== 'tick'), profile }
}
