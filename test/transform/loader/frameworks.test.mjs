import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { tsc } from '../../../scripts/paths.mjs'
import { request } from '../../support/server.mjs'
import { suite } from '../../support/suite.mjs'
import { consumer, succeed } from '../support/consumer.mjs'

const test = suite('frameworks under the loader')
const ADA = { id: '7', name: 'Ada' }

/** Starts an app that prints its address, and gives whatever else it printed while `use` ran. */
async function serving(folder, main, env, use) {
  const child = spawn(process.execPath, ['--import', 'dumpdie/register', main], {
    cwd: folder,
    env: { ...process.env, ...env },
  })
  const closed = once(child, 'close')
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk))
  try {
    await Promise.race([once(child.stdout, 'data'), closed])
    const [url] = /^http\S+/.exec(output) ?? assert.fail(output)
    await use((action, accept = 'application/json') =>
      request(`${url}/users/${action}/7`, { headers: { accept } }),
    )
  } finally {
    child.kill()
    await closed
  }
  return output.replace(/^http\S+\n/, '')
}

async function assertApp(folder, main, file, name) {
  const lines = readFileSync(join(folder, file), 'utf8').split('\n')
  const dumpBy = (callee) => {
    const index = lines.findIndex((line) => line.includes(`${callee}(${name})`))
    return { name, file, line: index + 1, column: lines[index].indexOf(`${callee}(`) + 1, value: ADA }
  }
  const noise = await serving(folder, main, {}, async (get) => {
    const dumped = await get('dump')
    assert.deepEqual([dumped.status, dumped.json().dumps], [200, [dumpBy('dump')]])
    const died = await get('dd')
    assert.deepEqual([died.status, died.json()], [500, { dumps: [dumpBy('dd')], died: true }])
    assert.ok((await get('dd', 'text/html')).text.includes(`${file}:${dumpBy('dd').line}`))
    assert.deepEqual((await get('plain')).json(), ADA)
  })
  // NestJS logs whatever a handler throws.
  assert.equal(noise.replace(/^.*\[ExceptionsHandler\].*DieSignal.*\n(?:.* {4}at .*\n)*/gm, ''), '')
  await serving(folder, main, { NODE_ENV: 'production' }, async (get) => {
    assert.deepEqual((await get('dump')).json(), ADA)
    assert.equal((await get('dd')).status, 200)
  })
}

let nest
async function buildNest() {
  const folder = consumer('nest', {
    installed: true,
    tools: { fastify: 'fixtures/toolchains/node_modules/fastify' },
  })
  await succeed(folder, [tsc])
  return folder
}

for (const platform of ['express', 'fastify']) {
  test(`NestJS on ${platform}, compiled by tsc 7`, async () => {
    nest ??= buildNest()
    await assertApp(await nest, `out/${platform}.js`, 'src/app.ts', 'await this.users.find(id)')
  })
}

for (const name of ['koa', 'hono']) {
  test(name, () => assertApp(consumer(name), 'app.mjs', 'app.mjs', 'await find(id)'))
}

test.run()
