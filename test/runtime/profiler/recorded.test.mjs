import assert from 'node:assert/strict'
import fs from 'node:fs'
import { join } from 'node:path'
import dumpdie from 'dumpdie/express'
import express from 'express'
import known from '../../../fixtures/profiler/programs.cjs'
import { project } from '../../support/project.mjs'
import { listen } from '../../support/server.mjs'
import { suite } from '../../support/suite.mjs'
import { recordOf } from '../inspector/record/inspecting.mjs'
import { row } from './support.mjs'

const test = suite('cpuProfile')

// (func (export "f") (param i32) (loop (br_if 0 (local.tee 0 (i32.sub (local.get 0) (i32.const 1))))))
const wasm = '0061736d0100000001050160017f0003020100070501016600000a10010e000340200041016b22000d000b0b'
const countDown = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(wasm, 'hex'))).exports.f

async function recording(inspector, profiler, body) {
  const folder = project()
  const options = { store: join(folder, 'data.db'), ...inspector(folder) }
  const app = express().use(dumpdie({ inspector: options, profiler }))
  app.get('/reset/:token', (_req, res) => res.send('made'))
  app.get('/wasm', (_req, res) => res.send(countDown(3e8) ?? 'made'))
  app.use((req, res) => {
    known.thirty(req.path === '/chosen' ? 250 : 1)
    setTimeout(() => res.send('made'), Number(req.query.wait ?? 0))
  })
  const server = await listen(app)
  async function visit(path) {
    const { text, headers } = await server.request(path)
    assert.equal(text, 'made')
    const address = `/_dumpdie/api/requests/${headers['x-dumpdie-id']}/profile/`
    return (view) => server.request(address + view, { headers: { accept: 'application/json' } })
  }
  try {
    await body(visit, folder)
  } finally {
    await server.close()
  }
}

test('stores a profile with each chosen request, whose response stays its own', () =>
  recording(
    () => ({ cpuProfile: (req) => req.path === '/chosen' }),
    false,
    async (visit) => {
      const view = await visit('/chosen?password=secret')
      const table = (await view('table')).json()
      assert.deepEqual([table.title, row(table, 'thirty').calls], ['GET /chosen', 1])
      for (const name of ['svg', 'flame', 'cpuprofile']) assert.match((await view(name)).text, /thirty/)
      assert.equal((await (await visit('/other'))('table')).status, 404)
    },
  ))

test('measures as the profiler’s options say, and lets a request outlive its profile', () =>
  recording(
    () => ({ cpuProfile: true }),
    { clock: 'wall', timeout: 100 },
    async (visit) => {
      const { clock, outcome } = (await (await visit('/?wait=900'))('table')).json()
      assert.equal(clock, 'wall')
      assert.match(outcome, /Cut off at the limit of 100 ms/)
    },
  ))

test('puts a profile together only after the request’s end is taken', async () => {
  const seen = new Set()
  const options = {
    inspector: { store: join(project(), 'data.db'), cpuProfile: true },
    profiler: { shortenPath: () => void seen.add('profile') },
  }
  const app = express().get('/', (_req, res, next) => next(void res.on('close', () => seen.add('close'))))
  const server = await listen(app.use(dumpdie(options), (_req, res) => res.send('made')))
  await server.request('/')
  await server.request('/_dumpdie/api/requests').finally(server.close)
  assert.deepEqual([...seen], ['close', 'profile'])
})

test('does not take WebAssembly for the app’s code', () =>
  recording(
    () => ({ cpuProfile: true }),
    { countCalls: false },
    async (visit) => {
      const { text } = await (await visit('/wasm'))('flame')
      const { functions } = JSON.parse(/id="data">(.*?)<\/script>/.exec(text)[1])
      const kinds = functions.filter(({ place }) => place.startsWith('wasm:')).map(({ kind }) => kind)
      assert.deepEqual([...new Set(kinds)], ['native'])
    },
  ))

for (const [cpuProfilePathInName, name] of [
  [false, /^\d{8}T\d{9}Z-[\da-f]{8}\.cpuprofile$/],
  [true, /^\d{8}T\d{9}Z-GET_a_2f_2fb_x{60,}-[\da-f]{8}\.cpuprofile$/],
]) {
  test(`writes files to a folder, ${cpuProfilePathInName ? 'with' : 'without'} the path in their names`, () =>
    recording(
      (folder) => ({
        cpuProfile: true,
        cpuProfileFolder: join(folder, 'new/profiles'),
        cpuProfilePathInName,
      }),
      false,
      async (visit, folder) => {
        const view = await visit(`/a/..%2f..%2fb/${'x'.repeat(500)}?token=secret`)
        const { text } = await view('cpuprofile')
        const [file, ...others] = fs.readdirSync(join(folder, 'new/profiles'))
        assert.match(file, name)
        assert.deepEqual([fs.readFileSync(join(folder, 'new/profiles', file), 'utf8'), others], [text, []])
      },
    ))
}

test('keeps a secret in the path out of those names', () =>
  recording(
    (folder) => ({
      cpuProfile: true,
      cpuProfileFolder: join(folder, 'profiles'),
      cpuProfilePathInName: true,
    }),
    false,
    async (visit, folder) => {
      await (await visit('/reset/hunter2'))('table')
      assert.match(fs.readdirSync(join(folder, 'profiles')).join(), /^\w+-GET_reset-[\da-f]{8}\.cpuprofile$/)
    },
  ))

test('fails no request over a folder that cannot be made, or a chooser that throws', () =>
  recording(
    () => ({
      cpuProfile: (req) => req.query.id.length > 0,
      cpuProfileFolder: join(import.meta.filename, 'profiles'),
    }),
    false,
    async (visit) => {
      assert.equal((await (await visit('/?id=1'))('table')).status, 200)
      assert.equal((await (await visit('/'))('table')).status, 404)
    },
  ))

test("the time before the app's turn counts as overhead", async () => {
  let spentMs
  function cpuProfile() {
    const start = performance.now()
    known.thirty(20)
    spentMs = performance.now() - start
    return true
  }
  const { overhead, durationMs } = await recordOf((_req, res) => res.end(), { inspector: { cpuProfile } })
  assert.ok(overhead.inlineMs >= spentMs && overhead.inlineMs <= durationMs, JSON.stringify(overhead))
})

test.run()
