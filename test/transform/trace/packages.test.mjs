import assert from 'node:assert/strict'
import { join } from 'node:path'
import { root } from '../../../scripts/paths.mjs'
import { project, run } from '../../support/project.mjs'
import { suite } from '../../support/suite.mjs'

const test = suite('real packages, traced', { timeoutMs: 300_000 })

const work = `
  const _ = require('lodash')
  const rows = _.times(200, (n) => ({ id: n, group: n % 7, name: _.camelCase('row number ' + n) }))
  console.log(JSON.stringify(_(rows).groupBy('group').mapValues((all) => _.sumBy(all, 'id')).toPairs().sortBy(1).value()))
  console.log(_.template('<%- a %>')({ a: '<b>' }), _.isEqual(_.cloneDeep(rows), rows), _.curry((a, b) => a + b)(1)(2))

  const handlebars = require('handlebars')
  console.log(handlebars.precompile('{{#each rows}}{{name}}{{/each}}'), handlebars.compile('{{#each this}}{{name}} {{/each}}')(rows))

  const fc = require('fast-check')
  console.log(fc.stringify(fc.sample(fc.jsonValue(), { seed: 1, numRuns: 20 })))

  const app = require('fastify')()
  const response = { 200: { type: 'object', properties: { id: { type: 'integer' } } } }
  app.post('/', { schema: { body: { type: 'object', required: ['id'] }, response } }, async ({ body }) => body)
  ;(async () => {
    const failing = fc.asyncProperty(fc.array(fc.nat()), async (list) => list.length < 3)
    console.log((await fc.check(failing, { seed: 2 })).counterexample)
    for (const payload of [{ id: 1, more: 2 }, {}]) console.log((await app.inject({ method: 'POST', url: '/', payload })).body)
    console.error([_.chunk, handlebars.compile, fc.sample, app.inject].map((fn) => /__dumpdie/.test(fn)).join())
  })()`

test('lodash, Handlebars, fast-check and Fastify give the same output, idle and in a profile', async () => {
  const links = Object.fromEntries(
    ['handlebars', 'fast-check', 'fastify'].map((name) => [name, `node_modules/${name}`]),
  )
  const cwd = project({ 'work.cjs': work }, { ...links, lodash: 'fixtures/peers/node_modules/lodash' })
  const env = { DUMPDIE_TRACE: '1', DUMPDIE_EXCLUDE: 'nothing' }
  const command = [join(root, 'dist/cli/main.js'), 'profile', '-b', 'trace', '-p', '^camelCase$|^times$']
  const [plain, idle, profiled] = await Promise.all([
    run(['work.cjs'], { cwd }),
    run(['--import', 'dumpdie/register', 'work.cjs'], { cwd, env, timeout: 280_000 }),
    run([...command, 'work.cjs'], { cwd, env, timeout: 280_000 }),
  ])
  assert.equal(plain.stderr, 'false,false,false,false\n')
  assert.match(plain.stdout, /\{"id":1\}\n.*required property 'id'/)
  assert.deepEqual([idle.stderr, profiled.stderr], Array(2).fill('true,true,true,true\n'))
  assert.equal(idle.stdout, plain.stdout)
  assert.equal(profiled.stdout.slice(0, plain.stdout.length), plain.stdout)
  assert.match(profiled.stdout, /^ *1 +1 .* times +lodash\/lodash\.js:\d+$/m)
})

test.run()
