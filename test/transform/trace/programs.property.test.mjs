import assert from 'node:assert/strict'
import fc from 'fast-check'
import { switchOn } from '../../../dist/runtime/inspector/dynamic/call.js'
import { currentBlock } from '../../../dist/runtime/inspector/recording.js'
import { contexts } from '../../../dist/runtime/request/scope.js'
import { prepareBlocks } from '../../../dist/transform/dynamic/index.js'
import { inFile } from '../../../dist/transform/dynamic/target.js'
import { property } from '../../support/property.mjs'
import { suite } from '../../support/suite.mjs'
import { assertSameWhenTraced, logOf } from './compare.mjs'
import { programs, sorts } from './programs.mjs'

const test = suite('random programs')

test('traced, log the same in the same ticks, and each call is counted', () =>
  property([programs], async (code) => {
    const { lines, profile } = await assertSameWhenTraced(code)
    for (const sort of sorts) {
      const { calls, pcalls } = profile.functions.find(({ name }) => name === sort)
      assert.equal(calls, lines.filter((line) => line === `enter ${sort}`).length)
      assert.ok(pcalls >= 1 && pcalls <= calls)
    }
  }))

const ranges = fc.array(fc.tuple(fc.constantFrom(...sorts), fc.nat(4), fc.nat(2)), { maxLength: 8 })

test('with timed blocks, log the same, and leave no block open around their caller', () =>
  property([programs, ranges], async (code, lines) => {
    const wanted = [
      { function: 'async' },
      { function: 'generator' },
      ...lines.map(([sort, startLine, more]) => ({ function: sort, startLine, endLine: startLine + more })),
    ]
    const targets = wanted.map((target) => inFile(target, '/app/case.js'))
    for (const { id, function: name } of targets) switchOn(id, name)
    const prepared = prepareBlocks(code, '/app/case.js', targets).code
    const expected = await logOf(code)
    assert.deepEqual(await logOf(prepared), expected, prepared)

    const inspector = { open: true, blocks: [], omittedBlocks: 0 }
    const [recorded, block] = contexts.run({ scope: { inspector } }, () => [logOf(prepared), currentBlock()])
    // A promise that a timed function returns settles a tick later.
    assert.deepEqual((await recorded).sort(), expected.sort(), prepared)
    assert.equal(block, null)
    assert.ok(inspector.blocks.some(({ name }) => name === 'async'))
  }))

test.run()
