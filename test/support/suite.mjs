// uvu alone exits 0 after a throwing hook, a thrown non-Error or a missing `run()`. These suites also tell
// the runner about each test, and the runner fails whatever was declared and did not pass.
import { inspect } from 'node:util'
import { suite as uvuSuite } from 'uvu'
import { removeProjects } from './project.mjs'

const TIMEOUT_MS = Number(process.env.DUMPDIE_TEST_TIMEOUT ?? 120_000)
let running = 0

const tell = (event, name, detail) => process.send?.({ event, name, detail })

async function withinTime(body, context, timeoutMs) {
  let timer
  const late = new Promise((_, reject) => {
    timer = setTimeout(() => reject(new Error(`No result after ${timeoutMs} ms`)), timeoutMs)
  })
  try {
    await Promise.race([body(context), late])
  } finally {
    clearTimeout(timer)
  }
}

function reporting(name, body, timeoutMs, event) {
  return async (context) => {
    try {
      await withinTime(body, context, timeoutMs)
      if (event) tell(event, name)
    } catch (thrown) {
      tell('failed', name, inspect(thrown))
      throw new Error(inspect(thrown))
    }
  }
}

/**
 * A uvu suite. `skip`, on the suite or as a test's third argument, is the reason why it cannot run here and
 * how to turn it on; when it is falsy the test runs.
 *
 * @example
 * const test = suite('pg', { skip: needs.postgres })
 * test('records a query', async () => {})
 * test.run()
 */
export function suite(title, { skip: skipAll, timeoutMs = TIMEOUT_MS } = {}) {
  const inner = uvuSuite(title)
  const only = process.env.DUMPDIE_TEST_ONLY
  running++
  function test(label, body, { skip = skipAll } = {}) {
    const name = `${title} > ${label}`
    if (only && !name.includes(only)) return
    tell('declared', name)
    if (skip) tell('skipped', name, skip)
    else inner(label, reporting(name, body, timeoutMs, 'passed'))
  }
  for (const when of ['before', 'after']) {
    const hook = (add) => (body) => skipAll || add(reporting(`${title} > ${when} hook`, body, timeoutMs))
    test[when] = Object.assign(hook(inner[when]), { each: hook(inner[when].each) })
  }
  test.run = () => {
    inner.after(() => {
      if (--running > 0) return
      removeProjects()
      tell('done')
    })
    inner.run()
  }
  return test
}
