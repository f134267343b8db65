// What the tests of the page share.
import { capture } from '../../../dist/runtime/dump/capture.js'
import { captureDefaults } from '../../../dist/runtime/dump/options.js'
import { pageDefaults } from '../../../dist/runtime/render/options.js'
import { renderPage } from '../../../dist/runtime/render/page.js'
import { launch, openPage } from '../../support/browser.mjs'
import { needs } from '../../support/needs.mjs'
import { listen } from '../../support/server.mjs'
import { suite } from '../../support/suite.mjs'

export const dumpOf = (value, name = 'user', limits = {}) => ({
  name,
  file: 'src/routes/users.ts',
  line: 42,
  column: 7,
  snapshot: capture(value, { ...captureDefaults, ...limits }),
})

export const reportOf = (dumps, parts = {}) => ({
  dumps: [dumps].flat(),
  dropped: 0,
  died: false,
  request: { method: 'GET', url: '/users/7' },
  ...parts,
})

export const pageOf = (report, options = {}) => renderPage(report, { ...pageDefaults, ...options })

/** A suite with a browser. `visit` opens a URL, and `show` serves `{ html, csp }` and opens that. */
export function browserSuite(title) {
  const test = suite(title, { skip: needs.chromium })
  let browser
  let server
  let served
  test.before(async () => {
    browser = await launch()
    server = await listen((_req, res) => {
      if (served.csp) res.setHeader('content-security-policy', served.csp)
      res.setHeader('content-type', served.type ?? 'text/html; charset=utf-8')
      res.end(served.html)
    })
  })
  test.after.each(() => Promise.all(browser.contexts().map((context) => context.close())))
  test.after(() => Promise.all([browser.close(), server.close()]))
  const visit = (url, context) =>
    openPage(browser, url, { permissions: ['clipboard-read', 'clipboard-write'], ...context })
  function show(document, context) {
    served = document
    return visit(server.url, context)
  }
  return { test, show, visit }
}

/** The line of the row with this key: its `summary` if it can open. */
export const line = (page, key) => page.locator(`.tree :is(li, summary):has(> b:text-is("${key}"))`).first()

export const openCount = (page) => page.locator('.tree details[open]').count()

export const styleOf = (locator, property) =>
  locator.evaluate((element, name) => getComputedStyle(element).getPropertyValue(name), property)
