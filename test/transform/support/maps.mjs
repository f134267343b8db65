import assert from 'node:assert/strict'
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'

/** A source whose names `first`, `second` and `third` each move when it is rewritten. */
export const mappedSource = 'dump(0); first()\nconst a = dump(\n  second(),\n  1), b = third()\n'

/** Checks that a map leads each of those names back to where it was written. */
export function assertMapsBack(code, map) {
  const traced = new TraceMap(map)
  const origins = ['first', 'second', 'third'].map((name) => {
    const before = code.slice(0, code.lastIndexOf(`${name}()`)).split('\n')
    const { line, column } = originalPositionFor(traced, {
      line: before.length,
      column: before.at(-1).length,
    })
    return [line, column]
  })
  assert.deepEqual(origins, [
    [1, 9],
    [3, 2],
    [4, 10],
  ])
}
