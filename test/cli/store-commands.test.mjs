import assert from 'node:assert/strict'
import fs from 'node:fs'
import { join } from 'node:path'
import { root } from '../../scripts/paths.mjs'
import { kinds, open, postgresPlace, start, storeSuite } from '../runtime/inspector/store/places.mjs'
import { proxy } from '../runtime/inspector/store/proxy.mjs'
import { block, ids, idsOf, range, record } from '../runtime/inspector/store/records.mjs'
import { needs } from '../support/needs.mjs'
import { project, run } from '../support/project.mjs'
import { request } from '../support/server.mjs'

const main = join(root, 'dist/cli/main.js')
const dumpdie = (args, options) => run([main, ...args], options)
const commands = ['ui', 'gc', 'clear']

async function filled(store) {
  const opened = open(
    { store, maxRequests: 5, autoGc: false },
    range(0, 12).map((n) => record(n, { blocks: [block('a')] })),
  )
  await opened.list()
  return opened
}

for (const { kind, place, skip } of kinds) {
  const test = storeSuite(`store commands on ${kind}`, { skip })

  test("gc keeps the app's limit or the one given, and clear wipes, beside a running app", async () => {
    const { store } = await place()
    const app = await filled(store)
    assert.match(
      (await dumpdie(['gc', '--store', store])).stdout,
      /^Deleted 7 requests from .*, and kept 5 requests\.\n$/,
    )
    assert.equal((await dumpdie(['gc', store, '--max-requests', '1'])).code, 0)
    assert.deepEqual(idsOf(await app.list()), ids(11))
    assert.match((await dumpdie(['clear', '--store', store])).stdout, /^Deleted 1 request from /)
    app.add(record(12))
    assert.deepEqual(idsOf(await app.list()), ids(12))
  })

  test('ui serves a store to this machine only, and neither records nor cleans', async () => {
    const { store } = await place()
    ;(await filled(store)).close()
    const ui = start([main, 'ui', '--store', store, '--port', '0', '--editor', 'ed://{file}#{line}'], {
      env: { ...process.env, NODE_ENV: 'production' },
    })
    const [, url, origin, port] = await ui.said(
      /^((http:\/\/127\.0\.0\.1:(\d+))\/_dumpdie)\nShowing 12 requests/,
    )
    assert.equal((await request(`${origin}/`)).headers.location, '/_dumpdie/')
    assert.equal((await request(`${url}/api/requests`)).json().total, 12)
    assert.match((await request(`${url}/api/blocks`)).json().items[0].editorUrl, /^ed:.*app\.js#7$/)
    for (const headers of [{ host: 'other.example' }, { 'x-forwarded-for': '192.0.2.1' }]) {
      assert.equal((await request(`${url}/api/requests`, { headers })).status, 403)
    }
    const second = await dumpdie(['ui', store, '--port', port])
    assert.deepEqual([second.code, /port \d+ is in use/.test(second.stderr)], [1, true])
    ui.child.kill('SIGINT')
    assert.equal((await ui.ended).signal, 'SIGINT')
  })

  test.run()
}

const test = storeSuite('store commands')

test('the default store is the one in the working directory, and none is made', async () => {
  const cwd = project({ 'empty.db': '' })
  for (const args of [...commands.map((name) => [name]), ['clear', 'empty.db']]) {
    const { code, stderr } = await dumpdie(args, { cwd })
    assert.deepEqual([code, /there is no dumpdie store there/.test(stderr)], [1, true], stderr)
  }
  assert.deepEqual(
    [fs.readdirSync(cwd), fs.statSync(join(cwd, 'empty.db')).size],
    [['empty.db', 'node_modules'], 0],
  )
  await filled(join(cwd, '.dumpdie/data.db'))
  assert.match((await dumpdie(['clear'], { cwd })).stdout, /^Deleted 12 requests/)
})

test(
  'no tables are made, and no password is printed, whatever happens',
  async () => {
    const { store: target, rows } = await postgresPlace()
    const { store, password, set } = await proxy(target)
    async function check(args, code, message) {
      const result = await dumpdie(args)
      assert.equal(result.code, code)
      assert.match(result.stdout + result.stderr, message)
      assert.ok(!(result.stdout + result.stderr).includes(password))
    }
    await check(['gc', store], 1, /there is no dumpdie store/)
    assert.deepEqual(await rows('SELECT FROM pg_tables WHERE schemaname = current_schema'), [])
    await filled(target)
    await check(['gc', store], 0, /from postgres:\/\/127\.0\.0\.1:\d+\/\w+,/)
    await check(['clear', store, store], 2, /name one store/)
    await check(['clear', `--stor=${store}`], 2, /--stor/)
    await check(['gc', '--max-requests', store], 2, /--max-requests must be a whole number/)
    await check(['ui', store.replace('postgres', 'mysql')], 1, /starts with "mysql/)
    set('down')
    await check(['ui', store], 1, /is unavailable/)
  },
  { skip: needs.postgres },
)

test.run()
