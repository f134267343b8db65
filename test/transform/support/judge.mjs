import assert from 'node:assert/strict'
import { execute } from './execute.mjs'

const behaviour = ({ effects, exports }) => ({ effects, exports })
const withoutSites = ({ calls }) => calls.map(({ name, values }) => [name, values])

async function judged(output, check) {
  const result = await execute(output)
  try {
    check(result)
  } catch (error) {
    error.message += `\n\nThe output was:\n${output.code}`
    throw error
  }
  return result
}

/** Runs a file as its compiler alone builds it, with both functions handing back their first argument. */
export const runPlain = (compile, file) => execute(compile(file, []), { globals: true })

/** A stripped build does what the plain one does, and calls nothing of ours. */
export const judgeStripped = (output, plain) =>
  judged(output, (result) => {
    assert.deepEqual(behaviour(result), behaviour(plain))
    assert.deepEqual(result.calls, [])
  })

/** A development build does what the plain one does and makes the same calls. Gives those calls. */
export async function judgeAnnotated(output, plain) {
  const { calls } = await judged(output, (result) => {
    assert.deepEqual(behaviour(result), behaviour(plain))
    assert.deepEqual(withoutSites(result), withoutSites(plain))
  })
  return calls
}

export const describeCall = ({ name, site }) =>
  `${name} ${site.line}:${site.column} ${JSON.stringify(site.args).replaceAll('\u2028', '\\u2028')}`
