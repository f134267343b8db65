import assert from 'node:assert/strict'
import fs from 'node:fs'
import { join } from 'node:path'
import { root } from '../../scripts/paths.mjs'
import { project, run } from '../../test/support/project.mjs'
import { interleave, medians, race, ratios, report } from '../measure.mjs'

async function node(args, cwd) {
  const { code, stdout, stderr } = await run(args, { cwd })
  assert.equal(code, 0, stderr)
  return stdout
}

// As in an app, Express loads first, and with it the Node modules that both need.
const loading = project(
  {
    'app.js': `const timed = (name) => { const start = performance.now(); require(name); return performance.now() - start }
    console.log(JSON.stringify([timed('express'), timed('dumpdie/express')]))`,
  },
  { express: 'node_modules/express' },
)
const { pair } = await interleave({ pair: async () => JSON.parse(await node(['app.js'], loading)) }, 15)
const [express, ours] = [0, 1].map((index) => pair.map((times) => times[index]))
report(
  'Loading dumpdie/express ÷ loading Express',
  ratios(ours, express),
  { max: 0.15 },
  medians('ms', { ours, express }),
)

const EMPTY_HOOK = `import Module from 'node:module'
  if (Module.registerHooks) Module.registerHooks({ load: (url, context, next) => next(url, context) })
  else Module.register('./pass.mjs', import.meta.url)`

/** An app of 1,000 real files: all of lodash-es, and CommonJS files of lodash for the rest. */
function appOf(callEvery) {
  const from = (name) => join(root, 'fixtures/peers/node_modules', name)
  const list = (name) =>
    fs.readdirSync(from(name)).filter((file) => /^[^.]+\.js$/.test(file) && !/^(core|fp|lodash)\./.test(file))
  const cwd = project({
    'empty.mjs': EMPTY_HOOK,
    'pass.mjs': 'export const load = (url, context, next) => next(url, context)',
  })
  for (const name of ['lodash-es', 'lodash']) fs.cpSync(from(name), join(cwd, name), { recursive: true })
  const esm = list('lodash-es').map((file) => `./lodash-es/${file}`)
  const commonJs = list('lodash')
    .slice(0, 1000 - esm.length)
    .map((file) => `./lodash/${file}`)
  for (const [index, file] of [...esm, ...commonJs].entries()) {
    if (callEvery && index % callEvery === 0)
      fs.appendFileSync(join(cwd, file), '\nfunction unused(x) { dump(x) }\n')
  }
  fs.writeFileSync(join(cwd, 'rest.cjs'), commonJs.map((file) => `require('${file}')`).join('\n'))
  fs.writeFileSync(join(cwd, 'app.mjs'), [...esm, './rest.cjs'].map((file) => `import '${file}'`).join('\n'))
  return cwd
}

for (const [label, callEvery] of [
  ['none', 0],
  ['1%', 100],
]) {
  const cwd = appOf(callEvery)
  const under = (hook) => () => node(['--import', hook, 'app.mjs'], cwd)
  const uncached = () => {
    fs.rmSync(join(cwd, 'node_modules/.cache'), { recursive: true, force: true })
    return under('dumpdie/register')()
  }
  const times = await race(
    { loader: under('dumpdie/register'), empty: under('./empty.mjs'), ...(callEvery && { uncached }) },
    41,
  )
  const work = `Starting 1,000 files, ${label} with calls, loader ÷ an empty hook`
  report(work, ratios(times.loader, times.empty), { max: 1.1 }, medians('ms', times))
  if (times.uncached) report("The same with the loader's cache empty", ratios(times.uncached, times.empty))
}
