import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { inspect } from 'node:util'
import { project } from '../../support/project.mjs'

// The runtime is replaced by one that takes notes: a real `dd` would end the test.
const folder = join(
  project({
    'app/node_modules/dumpdie/package.json': JSON.stringify({
      exports: { '.': './index.js', './runtime': './runtime.js', './globals': './globals.js' },
    }),
    'app/node_modules/dumpdie/globals.js': '',
    'app/node_modules/dumpdie/index.js': `
      exports.dump = (...values) => noteCall('dump', undefined, values)
      exports.dd = (...values) => noteCall('dd', undefined, values)
      exports.profile = (value) => ['profiled', value]`,
    'app/node_modules/dumpdie/runtime.js': `
      exports.dumpAt = (site, ...values) => noteCall('dump', site, values)
      exports.ddAt = (site, ...values) => noteCall('dd', site, values)`,
  }),
  'app',
)
let count = 0

const shown = (value) =>
  inspect(value, { depth: 4, breakLength: Infinity }).replace(/\[(?:Function|class)[^\]]*\]/g, 'a function')

/**
 * Runs a program, which has `log(...)` and `later(asyncFunction)`, and gives what it logged and exported and
 * the calls that reached the runtime. With `globals`, `dump` and `dd` exist and hand back their value.
 */
export async function execute({ code, format }, { globals = false } = {}) {
  const [effects, calls, pending] = [[], [], []]
  const noteCall = (name, site, values) => {
    calls.push({ name, site, values: shown(values) })
    return values[0]
  }
  const given = {
    noteCall,
    log: (...values) => {
      effects.push(shown(values))
      return values[0]
    },
    later: (start) => pending.push(start()),
  }
  for (const name of globals ? ['dump', 'dd'] : [])
    given[name] = (...values) => noteCall(name, undefined, values)
  // Node loads a module once, so each run gets a copy of its own.
  writeFileSync(join(folder, `logs-${++count}.cjs`), 'exports.loaded = log("loaded")')
  const file = join(folder, `${count}.${format === 'module' ? 'mjs' : 'cjs'}`)
  writeFileSync(file, code.replaceAll('logs-when-loaded', `logs-${count}`))
  Object.assign(globalThis, given)
  try {
    const loaded = await import(pathToFileURL(file))
    await Promise.all(pending)
    const exported = Object.entries(format === 'module' ? loaded : loaded.default).sort()
    const made = [...calls]
    const exports = exported.map(([name, value]) => [
      name,
      typeof value === 'function' ? value('given') : value,
    ])
    return { effects, exports, calls: made }
  } catch (cause) {
    throw new Error(`This did not run:\n${code}`, { cause })
  } finally {
    for (const name of Object.keys(given)) delete globalThis[name]
  }
}
