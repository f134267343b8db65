import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import view from '@fastify/view'
import { renderDump } from 'dumpdie'
import forExpress from 'dumpdie/express'
import forFastify from 'dumpdie/fastify'
import ejs from 'ejs'
import express5 from 'express'
import express4 from 'express-4'
import fastify from 'fastify'
import handlebars from 'handlebars'
import nunjucks from 'nunjucks'
import pug from 'pug'
import { currentScope } from '../../../dist/runtime/request/scope.js'
import { project, run } from '../../support/project.mjs'
import { listen } from '../../support/server.mjs'
import { suite } from '../../support/suite.mjs'

const test = suite('templates')

const views = project({
  'page.ejs': `<h1>Shop</h1><%- dump(user, { name: 'user' }) %><% for (const item of items) { %><%- include('part', { item }) %><% } %>`,
  'part.ejs': '<%- dump(item) %>',
  'page.pug': `h1 Shop\n!= dump(user, { name: 'user' })\neach item in items\n  include part`,
  'part.pug': '!= dump(item)',
  'page.hbs': '<h1>Shop</h1>{{dump user name="user"}}{{#each items}}{{{dump this}}}{{/each}}',
  'page.njk': `<h1>Shop</h1>{{ dump(user, name='user') }}{% for item in items %}{% include 'part.njk' %}{% endfor %}`,
  'part.njk': '{{ dump(item) | safe }}',
  'own.ejs': '<%- dump(1) %>',
  'own.njk': '{{ dump(1) }}',
})
const data = () => ({ user: { name: '<Ada>' }, items: ['tea', { cake: 1 }] })

function withHelper() {
  const engine = handlebars.create()
  engine.registerHelper('dump', renderDump)
  return engine
}

const expressEngines = {
  ejs: (app) => app.engine('ejs', ejs.renderFile),
  pug: (app) => app.engine('pug', pug.renderFile),
  hbs: (app) =>
    app.engine('hbs', (file, locals, done) =>
      done(null, withHelper().compile(readFileSync(file, 'utf8'))(locals)),
    ),
  njk: (app) => nunjucks.configure(views, { express: app }),
}
const fastifyEngines = { ejs: { ejs }, pug: { pug }, hbs: { handlebars: withHelper() }, njk: { nunjucks } }

function viewApp(express, ending) {
  const app = express().set('views', views)
  expressEngines[ending](app)
  return app
}

const rendering = (app, file) => app.get('/', (_req, res) => res.render(file, data()))

const frameworks = {
  'Express 4': (ending, options) =>
    rendering(viewApp(express4, ending).use(forExpress(options)), `page.${ending}`),
  'Express 5': (ending, options) =>
    rendering(viewApp(express5, ending).use(forExpress(options)), `page.${ending}`),
  Fastify: (ending, options) =>
    fastify()
      .register(forFastify, options)
      .register(view, { engine: fastifyEngines[ending], root: views, defaultContext: { dump: renderDump } })
      .get('/', (_request, reply) => reply.viewAsync(`page.${ending}`, data())),
}

async function served(app, times = 1) {
  const server = await listen(app)
  try {
    const responses = await Promise.all(Array.from({ length: times }, () => server.request('/')))
    return times === 1 ? responses[0] : responses
  } finally {
    await server.close()
  }
}

const count = (html, tag) => html.split(`<${tag}`).length - 1

for (const [framework, create] of Object.entries(frameworks)) {
  for (const ending of Object.keys(expressEngines)) {
    test(`${ending} under ${framework} dumps in place, with assets once in each page`, async () => {
      for (const { text } of await served(create(ending, {}), 3)) {
        assert.match(text, /^<h1>Shop<\/h1><dumpdie-dump>.*<code>user<\/code>.*&lt;Ada&gt;.*tea.*cake/s)
        assert.deepEqual(
          ['dumpdie-dump', 'style', 'script'].map((tag) => count(text, tag)),
          [3, 1, 1],
        )
        assert.doesNotMatch(text, /class="place"/)
      }
    })

    test(`${ending} under ${framework} renders nothing when disabled`, async () => {
      assert.equal((await served(create(ending, { enabled: false }))).text, '<h1>Shop</h1>')
    })
  }
}

test('a mounted app has the helper too', async () => {
  const inner = rendering(viewApp(express5, 'ejs'), 'page.ejs')
  assert.equal(count((await served(express5().use(forExpress()).use(inner))).text, 'dumpdie-dump'), 3)
})

test("the app's own dump local or Nunjucks global stays", async () => {
  const withLocal = viewApp(express5, 'ejs').use(forExpress())
  withLocal.locals.dump = () => 'own'
  const withGlobal = viewApp(express5, 'njk').use(forExpress())
  withGlobal.get('nunjucksEnv').addGlobal('dump', () => 'own')
  assert.equal((await served(rendering(withLocal, 'own.ejs'))).text, 'own')
  assert.equal((await served(rendering(withGlobal, 'own.njk'))).text, 'own')
})

const sending = (html, options) =>
  served(
    express5()
      .use(forExpress(options))
      .get('/', (_req, res) => res.send(html(res))),
  )

test("takes the adapter's options, then its own, and gives the caller's place", async () => {
  const { text } = await sending(() => renderDump([1, 2, 3, 4], { indexRange: 1, theme: 'light' }), {
    dump: { maxItems: 2, theme: 'dark', editor: 'zed' },
  })
  assert.match(
    text,
    /<div class="themed" data-theme="light".*href="zed:.*templates\.test\.mjs:\d+<.*1 before.*1 more/s,
  )
})

test('assets can be forced or left out', async () => {
  const { text } = await sending(() =>
    [{ assets: false }, {}, {}, { assets: true }]
      .map((options) => count(renderDump(1, options), 'script'))
      .join(),
  )
  assert.equal(text, '0,1,0,1')
})

test('keeps its page out of the store', async () => {
  const { text } = await sending(
    () => `${currentScope().replaced} ${renderDump(1) && currentScope().replaced}`,
  )
  assert.equal(text, 'false true')
})

test('puts a given nonce on both assets, and leaves the policy alone', async () => {
  const { text, headers } = await sending(
    (res) => res.set('content-security-policy', "default-src 'none'") && renderDump(1, { nonce: 'a"b' }),
  )
  assert.deepEqual(text.match(/<(style|script)[^>]*>/g), [
    '<style nonce="a&quot;b">',
    '<script nonce="a&quot;b">',
  ])
  assert.equal(headers['content-security-policy'], "default-src 'none'")
})

test('names a bad option', async () => {
  await sending(() => {
    assert.throws(() => renderDump(1, { nonse: 'x' }), /unknown option "nonse". Did you mean "nonce"/)
    assert.throws(() => renderDump(1, 2), /one value, then options/)
    assert.throws(() => renderDump(1, { colors: { text: '}' } }), /"colors.text"/)
    return 'checked'
  }).then(({ text }) => assert.equal(text, 'checked'))
})

test('in production renders only for an authorised request', async () => {
  const script = `
    const { renderDump } = require('dumpdie')
    const handler = require('dumpdie/http')((req, res) => res.end(renderDump('hi')), { enabled: true, token: 'secret' })
    const server = require('node:http').createServer(handler).listen(0, '127.0.0.1', async () => {
      const get = async (headers) => {
        const response = await fetch('http://127.0.0.1:' + server.address().port, { headers })
        return Boolean(await response.text()) + ' ' + response.headers.get('cache-control')
      }
      console.log([Boolean(renderDump('hi')), await get({}), await get({ authorization: 'Bearer secret' })].join())
      process.exit()
    })`
  const folder = project({ 'app.cjs': script })
  const outputs = []
  for (const NODE_ENV of ['production', 'development'])
    outputs.push((await run([join(folder, 'app.cjs')], { env: { NODE_ENV } })).stdout)
  assert.deepEqual(outputs, ['false,false null,true no-store\n', 'true,true null,true null\n'])
})

test.run()
