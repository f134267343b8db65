// The main job, from the package as users get it. It installs from the registry, so .ci/run runs it and
// `npm test` does not. The git install is of HEAD: uncommitted changes are not in it.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { entries } from '../../scripts/entries.mjs'
import { root } from '../../scripts/paths.mjs'
import { launch, openPage } from '../support/browser.mjs'
import { needs } from '../support/needs.mjs'
import { project, run, startServer } from '../support/project.mjs'
import { request } from '../support/server.mjs'
import { suite } from '../support/suite.mjs'

const test = suite('the installed package', { skip: needs.chromium, timeoutMs: 600_000 })

async function succeed(command, args, options) {
  const { code, stdout, stderr } = await run(args, { command, timeout: 590_000, ...options })
  assert.equal(code, 0, `${command} ${args.join(' ')}\n${stdout}${stderr}`)
  return stdout
}

const sources = {
  async tarball(folder) {
    await succeed('npm', ['pack', '--pack-destination', folder], { cwd: root })
    return `./${fs.readdirSync(folder).find((name) => name.endsWith('.tgz'))}`
  },
  git: async () => `git+${pathToFileURL(root)}`,
}

const compilers = {
  Babel: { type: 'module', args: (out) => ['babel', 'src', '--extensions', '.ts', '--out-dir', out] },
  'tsc, as CommonJS': { type: 'commonjs', args: (out) => ['tspc', '--outDir', out] },
  'tsc, as ESM': { type: 'module', args: (out) => ['tspc', '--outDir', out] },
}

async function withApp(cwd, file, env, use) {
  const server = await startServer([file], { cwd, env })
  try {
    await use(server.url)
  } finally {
    await server.stop()
  }
}

let browser
test.before(async () => {
  browser = await launch()
})
test.after(() => browser.close())

for (const [source, specify] of Object.entries(sources)) {
  let cwd
  test(`${source}: installs`, async () => {
    cwd = project()
    fs.rmSync(join(cwd, 'node_modules'), { recursive: true })
    fs.cpSync(join(root, 'fixtures/consumer'), cwd, { recursive: true })
    await succeed('npm', ['install', '--prefer-offline', '--no-audit', await specify(cwd)], { cwd })
    assert.equal(fs.lstatSync(join(cwd, 'node_modules/dumpdie')).isSymbolicLink(), false)
  })

  test(`${source}: each entry loads by require and by import, and the command runs`, async () => {
    for (const name of Object.keys(entries)) {
      const specifier = JSON.stringify(name === 'index' ? 'dumpdie' : `dumpdie/${name}`)
      await succeed(process.execPath, ['-e', `require(${specifier}); import(${specifier})`], { cwd })
    }
    const { code, stdout } = await run(['dumpdie', 'check', 'src'], { command: 'npx', cwd })
    assert.equal(code, 1)
    assert.match(stdout, /^src\/routes\/users\.ts:3:3/)
  })

  for (const [compiler, { type, args }] of Object.entries(compilers)) {
    const build = async (out, env) => {
      await succeed('npm', ['pkg', 'set', `type=${type}`], { cwd })
      await succeed('npx', args(out), { cwd, env })
    }

    test(`${source}, ${compiler}: dd(user) shows in the browser, beside the inspector and the profiler`, async () => {
      await build('dev')
      for (const framework of ['express', 'fastify']) {
        await withApp(cwd, `dev/${framework}.js`, {}, async (url) => {
          const page = await openPage(browser, `${url}/users/7`)
          const link = page.getByRole('link', { name: 'src/routes/users.ts:3' })
          assert.equal(await link.getAttribute('href'), `vscode://file${cwd}/src/routes/users.ts:3:3`)
          assert.match(await page.innerText('body'), /user.*roles/s)
          assert.deepEqual(page.problems, [])
          const { items } = (await request(`${url}/_dumpdie/api/requests`)).json()
          assert.equal(items.find(({ path }) => path === '/users/7').route, '/users/:id')
          await page.goto(`${url}/_dumpdie`)
          await page.getByText('/users/:id').first().waitFor()
          assert.match((await request(`${url}/health?profile`)).text, /^%PDF-/)
        })
      }
    })

    test(`${source}, ${compiler}: the production build holds no trace of the call`, async () => {
      const env = { NODE_ENV: 'production' }
      await build('prod', env)
      assert.doesNotMatch(fs.readFileSync(join(cwd, 'prod/routes/users.js'), 'utf8'), /\bdd\b|dumpdie/)
      await withApp(cwd, 'prod/express.js', env, async (url) => {
        assert.deepEqual((await request(`${url}/users/7`)).json(), { id: 7, roles: ['admin'] })
      })
    })
  }
}

test.run()
