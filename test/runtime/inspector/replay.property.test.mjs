import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import fc from 'fast-check'
import { printf, word } from '../../../dist/runtime/inspector/replay/shell.js'
import { needs } from '../../support/needs.mjs'
import { property } from '../../support/property.mjs'
import { suite } from '../../support/suite.mjs'

const test = suite('shell quoting')
const syntax = fc.constantFrom(...'\'"\\$`()!%-*?[]{}~#&;|<> \n\r\t\x1b017cn', '$(echo x)')
const text = fc.string({ unit: fc.oneof(syntax, fc.string({ unit: 'binary', maxLength: 1 })) })
const bytes = fc.oneof(text, fc.uint8Array()).map((data) => Buffer.from(data))
const batch = (item) => [fc.array(item, { minLength: 10, maxLength: 20 })]

for (const shell of ['sh', 'bash']) {
  const output = (lines) => execFileSync(shell, { input: lines.join('\n') })
  const skip = needs.command(shell)

  test(
    `${shell} prints exactly the bytes given to printf`,
    () =>
      property(batch(bytes), (list) => assert.deepEqual(output(list.map(printf)), Buffer.concat(list)), {
        runs: 30,
      }),
    { skip },
  )

  test(
    `${shell} reads a word as one argument with exactly its bytes`,
    () =>
      property(
        batch(bytes.filter((data) => !data.includes(0) && data.at(-1) !== 10)),
        (list) => {
          const expected = Buffer.concat(list.flatMap((data) => [data, Buffer.of(0)]))
          assert.deepEqual(output([`printf '%s\\0' ${list.map(word).join(' ')}`]), expected)
        },
        { runs: 30 },
      ),
    { skip },
  )
}

test.run()
