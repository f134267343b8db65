import assert from 'node:assert/strict'
import { join } from 'node:path'
import { needs, nodeBinary } from '../support/needs.mjs'
import { run } from '../support/project.mjs'
import { suite } from '../support/suite.mjs'
import { cases } from '../transform/support/cases.mjs'

const test = suite('Babel 8', { skip: needs.nodes })

test('passes every case, alone and with preset-env', async () => {
  const { stdout, stderr } = await run(
    [join(import.meta.dirname, '../support/run.mjs'), join(import.meta.dirname, 'babel-8-cases.mjs')],
    {
      command: nodeBinary(24),
    },
  )
  assert.ok(stdout.includes(`\n${cases.length * 2} passed, 0 failed`), stdout + stderr)
})

test.run()
