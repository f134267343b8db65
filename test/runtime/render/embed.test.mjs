import assert from 'node:assert/strict'
import { renderDump } from 'dumpdie'
import dumpdie from 'dumpdie/express'
import express from 'express'
import helmet from 'helmet'
import { pageDefaults } from '../../../dist/runtime/render/options.js'
import { renderPanel } from '../../../dist/runtime/render/panel.js'
import { axeViolations } from '../../support/browser.mjs'
import { listen } from '../../support/server.mjs'
import { browserSuite, dumpOf, line, reportOf, styleOf } from './pages.mjs'

const { test, show, visit } = browserSuite('fragments and the panel')

const LOUD =
  '<style>* { color: red !important; font: 40px serif !important; letter-spacing: 9px; --string: red } ul, summary { display: none !important }</style>'
const GREEN = 'rgb(42, 106, 44)'
const inspector = { url: '/_dumpdie/requests/a', durationMs: 41.2, queryCount: 3 }

const host = (body, head = '') =>
  `<!doctype html><html lang="en"><title>Shop</title>${head}<body><main><h1>Shop</h1>${body}</main>`
const panelOf = (dumps, parts, nonce) => renderPanel(reportOf(dumps, parts), pageDefaults, nonce)
const twoFragments = (options) =>
  renderDump({ a: 'one' }, { ...options, assets: false }) + renderDump({ b: 'two' }, options)
const ofEach = async (locator, property) =>
  Promise.all((await locator.all()).map((one) => styleOf(one, property)))

test('the host does not restyle them', async () => {
  const page = await show({ html: host(`<p>${twoFragments()}</p>${panelOf(dumpOf('three'))}`, LOUD) })
  assert.deepEqual(await ofEach(page.locator('q:visible'), 'color'), [GREEN, GREEN, GREEN])
  assert.deepEqual(await ofEach(page.locator('q'), 'font-size'), ['13px', '13px', '13px'])
  assert.deepEqual(await ofEach(page.locator('q'), 'letter-spacing'), ['normal', 'normal', 'normal'])
  assert.equal(await page.locator('p > dumpdie-dump').count(), 2)
})

test('they do not restyle the host', async () => {
  const own = '<div class="dump panel"><ul class="tree"><li><a href="/">x</a> <q>y</q></ul></div>'
  const styles = async (body) =>
    (await show({ html: host(body) })).evaluate(() =>
      [...document.querySelectorAll('html, body, h1, .dump, .dump *')].map((element) => {
        const style = getComputedStyle(element)
        return ['color', 'background', 'font', 'margin', 'box-sizing', 'color-scheme', '--accent'].map(
          (name) => style.getPropertyValue(name),
        )
      }),
    )
  assert.deepEqual(await styles(own + twoFragments() + panelOf(dumpOf(1))), await styles(own))
})

test('all read without JavaScript, in any charset', async () => {
  const html = host(renderDump(['日本…']) + renderDump(['é'], { assets: false }) + panelOf(dumpOf('ü')), LOUD)
  const page = await show({ html, type: 'text/html; charset=iso-8859-1' }, { javaScriptEnabled: false })
  assert.deepEqual(await page.locator('q:visible').allTextContents(), ['日本…', 'é', 'ü'])
  assert.deepEqual(await ofEach(page.locator('q'), 'color'), [GREEN, 'rgb(0, 0, 0)', GREEN])
})

test('work under a policy that wants a nonce, and take later fragments with another', async () => {
  const html = host(
    `${twoFragments({ nonce: 'abc' })}<div id="slot"></div>${panelOf(dumpOf('three'), {}, 'abc')}`,
  )
  const page = await show({ html, csp: "default-src 'none'; script-src 'nonce-abc'; style-src 'nonce-abc'" })
  assert.deepEqual(page.problems, [])
  await page.evaluate(
    (later) => {
      document.querySelector('#slot').innerHTML = later
    },
    renderDump({ late: { c: 'four' } }, { nonce: 'other' }),
  )
  assert.deepEqual(await ofEach(page.locator('q:visible'), 'color'), Array(4).fill(GREEN))
  await line(page, 'late').click()
  await page.keyboard.press('p')
  await page.getByText('Copied value.late').waitFor()
})

test("find their way under helmet's policy, with or without a nonce of the app's", async () => {
  for (const directives of [{}, { scriptSrc: ["'nonce-abc'"], styleSrc: ["'self'"] }]) {
    const app = express().use(helmet({ contentSecurityPolicy: { directives } }), dumpdie())
    const server = await listen(
      app.get('/', (_req, res) => res.send(host(renderDump(['a']) + renderDump(['b'])))),
    )
    const page = await visit(server.url).finally(() => server.close())
    assert.deepEqual(await ofEach(page.locator('q'), 'color'), [GREEN, GREEN])
    assert.deepEqual(page.problems, [])
  }
})

test('after innerHTML in a page without our script, a fragment is plain lines', async () => {
  const page = await show({ html: host('<div id="slot"></div>') })
  const insert = (value) =>
    page.locator('#slot').evaluate(
      (slot, html) => {
        slot.innerHTML = html
        // biome-ignore lint/performance/useDomNodeTextContent: what is drawn is what matters
        return slot.innerText.replaceAll('\u00a0', ' ')
      },
      renderDump(value, { showLocations: false }),
    )
  assert.equal(await insert({ a: ['<b>'] }), 'Object{1}\n  a: Array(1)\n    0: "<b>" string(3)')
  assert.match(await insert(Array(90).fill(null)), /38: null\n *…$/)
})

test('a fragment whose script is run on insertion, as htmx does, comes to life', async () => {
  const page = await show({ html: host('') })
  await page.evaluate(
    (html) => document.body.append(document.createRange().createContextualFragment(html)),
    twoFragments(),
  )
  assert.deepEqual(await ofEach(page.locator('q:visible'), 'color'), [GREEN, GREEN])
})

test("keys and forms stay the host's own", async () => {
  const page = await show({
    html: host(`<form action="/sent"><input id="own">${renderDump({ a: { b: 1 } })}</form>`),
  })
  await page.locator('#own').pressSequentially('/e0')
  assert.equal(await page.locator('#own').inputValue(), '/e0')
  await line(page, 'b').click()
  await page.keyboard.press('/')
  await page.keyboard.type('b\n')
  await page.getByText(/^1 of \d$/).waitFor()
  assert.doesNotMatch(page.url(), /sent/)
})

test('the panel shows dumps and figures, passes axe, and stays closed once closed', async () => {
  const page = await show({
    html: host(renderDump({ a: 1 })) + panelOf([dumpOf({ id: 7 }), dumpOf(2)], { inspector }),
  })
  assert.equal(await line(page, 'id').isVisible(), true)
  assert.equal(
    await page.getByRole('link', { name: '41 ms · 3 queries' }).getAttribute('href'),
    inspector.url,
  )
  assert.deepEqual(await axeViolations(page), [])
  await page.getByText('2 dumps').click()
  await page.waitForFunction(
    () => sessionStorage.length === 1 && sessionStorage.getItem(sessionStorage.key(0)),
  )
  await page.reload()
  assert.equal(await line(page, 'id').isVisible(), false)
})

test('with no dumps the panel is only the link, and takes no room', async () => {
  const page = await show({ html: host('') + panelOf([], { inspector }) })
  assert.equal(await page.locator('.panel').innerText(), 'dumpdie\n41 ms · 3 queries · Inspect')
  assert.equal(
    (await page.locator('body').boundingBox()).height,
    (await page.locator('main').boundingBox()).height,
  )
})

test.run()
