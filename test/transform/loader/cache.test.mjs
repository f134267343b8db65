import assert from 'node:assert/strict'
import fs from 'node:fs'
import { join } from 'node:path'
import { project, run } from '../../support/project.mjs'
import { suite } from '../../support/suite.mjs'

const test = suite("the loader's cache")
const source = (name) => `const ${name} = 1
dump(${name})
console.log(Object.keys(require.cache).some((path) => path.includes('@babel')) ? 'parsed' : 'kept')`

async function start(cwd, env) {
  const { stdout, stderr } = await run(['--import', 'dumpdie/register', 'app.cjs'], { cwd, env })
  return `${stdout}${stderr.split('\n')[0]}`
}

test('a file is parsed again only when it, or the mode, has changed', async () => {
  const cwd = project({ 'app.cjs': source('one') })
  assert.equal(await start(cwd), 'parsed\none  app.cjs:2')
  assert.equal(await start(cwd), 'kept\none  app.cjs:2')
  assert.equal(await start(cwd, { DUMPDIE_STRIP: '1' }), 'parsed\n')
  fs.writeFileSync(join(cwd, 'app.cjs'), source('two'))
  assert.equal(await start(cwd), 'parsed\ntwo  app.cjs:2')
})

test('a broken entry, or a cache that cannot be made, changes nothing', async () => {
  const cwd = project({ 'app.cjs': source('one') })
  const folder = join(cwd, 'node_modules/.cache/dumpdie')
  await start(cwd)
  fs.truncateSync(join(folder, fs.readdirSync(folder)[0]), 40)
  assert.equal(await start(cwd), 'parsed\none  app.cjs:2')
  fs.rmSync(folder, { recursive: true })
  fs.writeFileSync(folder, '')
  assert.equal(await start(cwd), 'parsed\none  app.cjs:2')
})

test.run()
